#include "integrators/signal_watch.h"

#include <cmath>

namespace mrock {
namespace {

/// A prime, so that the samples do not fall in step with a period.
constexpr int samples_in_a_run = 10'007;
constexpr int fewest_samples_in_a_step = 12;

} // namespace

SignalWatch::SignalWatch(const IntegratorSettings &settings)
    : settings_(settings), spacing_((settings.end_time - settings.start_time) / samples_in_a_run)
{
  for (const auto &signal : settings.signals) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (int k = 0; k < samples_in_a_run; ++k)
      if (const double value = signal(settings.start_time + (k + 0.5) * spacing_);
          std::isfinite(value)) {
        low = std::min(low, value);
        high = std::max(high, value);
      }
    // A signal that is constant but for rounding has no range to speak of.
    if (low <= high)
      signals_.push_back({signal, std::max({high - low, 1e-4 * std::abs(high), 1e-290})});
  }
}

double SignalWatch::deviation(const Interval &step) const
{
  const double begin = step.at(0);
  const double middle = step.at(0.5);
  const double end = step.at(1);
  const int samples =
      std::max(fewest_samples_in_a_step, static_cast<int>(step.length() / spacing_));
  double farthest = 0;
  for (const auto &[value, range] : signals_) {
    const double first = value(begin);
    const double slope = (value(middle) - first) / (middle - begin);
    const double curvature = ((value(end) - first) / (end - begin) - slope) / (end - middle);
    for (int k = 0; k < samples; ++k) {
      const double t = step.at((k + 0.5) / samples);
      const double parabola = first + (t - begin) * (slope + (t - middle) * curvature);
      farthest = std::max(farthest, std::abs(value(t) - parabola) / range); // this skips a NaN
    }
  }
  return farthest;
}

// What a shorter step leaves unresolved counts for less, so even a jump is crossed in the end.
Interval SignalWatch::resolving_part(Interval step, double wanted) const
{
  const double instant = 1e-10 * (settings_.end_time - settings_.start_time);
  const double allowed = std::max(std::max(settings_.relative_tolerance, 1e-8) * wanted, instant);
  const double shortest = std::max((step.begin == settings_.start_time ? 1e-50 : 1) * instant,
                                   1e-14 * std::abs(step.begin));
  while (step.length() > 2 * shortest && deviation(step) * step.length() > allowed)
    step.end = step.begin + step.length() / 2;
  return step;
}

} // namespace mrock
