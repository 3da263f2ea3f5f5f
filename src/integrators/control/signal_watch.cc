#include "integrators/control/signal_watch.h"

#include "integrators/numerics/schedule.h"

#include <cmath>

namespace mrock {
namespace {

/// A prime, so that the samples do not fall in step with a period.
constexpr int samples_in_a_run = 10'007;

/// A step that is shorter than their spacing must still be sampled between the parabola's points.
constexpr int fewest_samples_in_a_step = 12;

/// Signals are resolved to the relative tolerance, but to no finer share of their range than this.
constexpr double finest_share = 1e-8;

/// Of the run. A step this short may cross a jump, which no step resolves.
constexpr double share_of_an_instant = 1e-10;

/// Of an instant. It bounds the halving of a step that starts at a pole of the data.
constexpr double share_of_a_pole = 1e-50;

/// Bisections that lengthen a halved step again, to within an eighth of what the data allow.
constexpr int refinements = 3;

} // namespace

SignalWatch::SignalWatch(const IntegratorSettings &settings)
    : settings_(settings), spacing_((settings.end_time - settings.start_time) / samples_in_a_run)
{}

void SignalWatch::measure_ranges()
{
  ranges_.clear();
  for (const auto &signal : settings_.signals) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (int k = 0; k < samples_in_a_run; ++k)
      if (const double value = signal(settings_.start_time + (k + 0.5) * spacing_);
          std::isfinite(value)) {
        low = std::min(low, value);
        high = std::max(high, value);
      }
    // A signal that is constant but for rounding has no range to speak of.
    ranges_.push_back(low <= high ? std::max({high - low, 1e-4 * std::abs(high), 1e-290}) : 0);
  }
}

void SignalWatch::archive(const Archive &archive)
{
  const std::size_t wanted = settings_.signals.size();
  if (wanted == 0 || (archive.is_loading() && !ranges_.empty()))
    return;
  double start = settings_.start_time;
  double end = settings_.end_time;
  std::size_t count = ranges_.size();
  archive("start", start);
  archive("end", end);
  archive("count", count);
  if (start != settings_.start_time || end != settings_.end_time || count != wanted) {
    measure_ranges();
    return;
  }
  ranges_.resize(count);
  for (std::size_t k = 0; k < count; ++k)
    archive["range"](std::to_string(k), ranges_[k]);
}

double SignalWatch::sampled_deviation(const Interval &step) const
{
  const double begin = step.at(0);
  const double middle = step.at(0.5);
  const double end = step.at(1);
  const int samples =
      std::max(fewest_samples_in_a_step, static_cast<int>(step.length() / spacing_));
  double farthest = 0;
  for (std::size_t index = 0; index < ranges_.size(); ++index) {
    const auto &value = settings_.signals[index];
    const double range = ranges_[index];
    if (range == 0)
      continue;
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

bool SignalWatch::resolves(const Interval &step, double share) const
{
  return !settings_.resolves || settings_.resolves(step.at(0), step.at(1), share);
}

double SignalWatch::deviation(const Interval &step) const
{
  constexpr double much = 0.1;
  return resolves(step, much) ? sampled_deviation(step) : 1;
}

Interval SignalWatch::resolving_part(const Interval &step, double wanted,
                                     double &largest_deviation) const
{
  // What a shorter step leaves unresolved of a sampled signal counts for less, so that even a jump
  // is crossed in the end.
  const double share = std::max(settings_.relative_tolerance, finest_share);
  const double instant = share_of_an_instant * (settings_.end_time - settings_.start_time);
  const auto is_resolving = [&](double length) {
    const Interval part = step.shortened_to(length);
    const double unresolved = sampled_deviation(part) * length;
    const bool is_first = step.origin + step.begin == settings_.start_time;
    return (unresolved <= std::max(share * wanted, instant) ||
            (!is_first && length <= 2 * instant)) &&
           resolves(part, share);
  };
  if (is_resolving(step.length()))
    return step;

  // The first stage reads data such as 1/sqrt(t) next to their pole, and only a far shorter step
  // makes that harmless.
  const double shortest = std::max(share_of_a_pole * instant,
                                   Schedule::resolution * std::abs(step.origin + step.begin));
  double length = step.length();
  do {
    if (length <= 2 * shortest) {
      largest_deviation = std::max(largest_deviation, deviation(step.shortened_to(length)));
      return length < step.length() ? step.shortened_to(length) : step;
    }
    length /= 2;
  } while (!is_resolving(length));

  // A step that ends nearer to the event saves another one.
  if (settings_.resolves) {
    double more = length;
    for (int refinement = 0; refinement < refinements; ++refinement) {
      more /= 2;
      if (is_resolving(length + more))
        length += more;
    }
  }
  return step.shortened_to(length);
}

} // namespace mrock
