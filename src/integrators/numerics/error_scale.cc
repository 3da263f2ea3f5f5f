#include "integrators/numerics/error_scale.h"

#include "integrators/numerics/norms.h"
#include "integrators/numerics/schedule.h"

namespace mrock {
namespace {

/// A fall is followed down to this share of the range of the run, or to the second if it may be
/// followed by growth.
constexpr double deepest_lasting_fall = 1e-10;
constexpr double deepest_fall_before_growth = 1e-40;

/// A fall towards a level other than zero, if the system does not say whether it may amplify.
constexpr double deepest_fall_of_an_unknown_kind = 1e-3;

/// In natural changes a step. At 1.4, the steps would never get past a turning point.
constexpr double fading = 1.2;

/// The factor by which the remembered magnitude may exceed a falling one before it falls as fast.
constexpr double largest_lag = 2;

/// A solution that dies out at a finite time is not followed nearer to it than this share of the
/// run.
constexpr double shortest_time_scale = 1e-8;

/// A few hundred roundings of the values.
constexpr double least_relative_error = 1e-13;

/// Keeps 0 / 0 and subnormal numbers out of the norms.
constexpr double least_absolute_error = 1e-290;

} // namespace

Extent Extent::of(const ReductionRole &processes, std::span<const double> before,
                  std::span<const double> y)
{
  std::array<double, 4> lows{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, 4> highs{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for_each_in_turn(y.size(), [&](std::size_t i, std::size_t part) {
    lows[part] = y[i] < lows[part] ? y[i] : lows[part];
    highs[part] = y[i] > highs[part] ? y[i] : highs[part];
  });
  const double change =
      max_norm(processes, y.size(), [&](std::size_t i) { return y[i] - before[i]; });
  const double lowest = -processes.max(-*std::min_element(lows.begin(), lows.end()));
  const double highest = processes.max(*std::max_element(highs.begin(), highs.end()));
  if (std::isinf(change))
    return {-HUGE_VAL, HUGE_VAL, HUGE_VAL};
  return lowest <= highest ? Extent{lowest, highest, change} : Extent{};
}

ErrorScale::ErrorScale(const IntegratorSettings &settings, double natural_change,
                       std::optional<bool> may_amplify)
    : absolute_(settings.absolute_tolerance), relative_(settings.relative_tolerance),
      natural_change_(natural_change),
      deepest_fall_(may_amplify.value_or(true) ? deepest_fall_before_growth : deepest_lasting_fall),
      deepest_fall_to_a_level_(may_amplify ? deepest_fall_ : deepest_fall_of_an_unknown_kind),
      duration_(settings.end_time - settings.start_time)
{}

void ErrorScale::record(const Extent &extent, double tau)
{
  // Steps of the longest size no longer show how fast the solution falls.
  const double share_of_longest = tau / (default_max_step * duration_);
  double kept = std::exp(-fading * natural_change_ - 2 * share_of_longest * share_of_longest);

  // A reading that lags lets the steps grow, and would then lag ever more.
  const double fall = extent.magnitude() / extent_.magnitude();
  if (fall > 0.5 && recent_magnitude_ > largest_lag * extent.magnitude())
    kept = std::min(kept, fall);
  const double least = tau > 0 ? extent.change / tau * shortest_time_scale * duration_ : 0;
  const double range = range_with(extent);
  recent_motion_ =
      std::min(range, std::max({kept * recent_motion_, extent.change / natural_change_, least}));
  largest_ = std::max(largest_, extent.magnitude());
  recent_magnitude_ =
      std::max({kept * recent_magnitude_, extent.magnitude(), std::min(least, largest_)});
  lowest_ = std::min(lowest_, extent.lowest);
  highest_ = std::max(highest_, extent.highest);
  extent_ = extent;
}

void ErrorScale::forecast(double size, double until)
{
  forecast_ = size;
  forecast_end_ = until;
}

double ErrorScale::range_with(const Extent &next) const
{
  return std::max(highest_, next.highest) - std::min(lowest_, next.lowest);
}

double ErrorScale::size_with(double t, const Extent &next) const
{
  const double range = range_with(next);
  const double motion = std::min(range, std::max(recent_motion_, next.change / natural_change_));
  const double signal = std::min(
      std::max({extent_.spread(), next.spread(), motion, deepest_fall_to_a_level_ * range}),
      std::max(recent_magnitude_, next.magnitude()));
  return std::max({signal, deepest_fall_ * range, t < forecast_end_ ? forecast_ : 0});
}

Tolerance ErrorScale::tolerance(double t, const Extent &next, double rounding) const
{
  if (absolute_ || std::isinf(next.change))
    return {std::max(absolute_.value_or(0), least_absolute_error), relative_};

  // The level is the nearest to zero from which no value is farther than the size.
  const double size = size_with(t, next);
  const double level = std::max(next.highest - size, 0.0) + std::min(next.lowest + size, 0.0);
  const double magnitude = next.magnitude();
  const double noise =
      std::min(rounding + least_relative_error * magnitude, relative_ * magnitude / 2);
  return {std::max({relative_ * size / 2, noise, least_absolute_error}), relative_, level};
}

void ErrorScale::archive(const Archive &archive)
{
  archive("largest", largest_);
  if (archive.is_loading()) { // what a snapshot implies that has only the largest value
    recent_motion_ = recent_magnitude_ = highest_ = extent_.highest = largest_;
    lowest_ = extent_.lowest = 0;
  }
  archive("lowest", lowest_);
  archive("highest", highest_);
  archive("lowest_now", extent_.lowest);
  archive("highest_now", extent_.highest);
  archive("recent_motion", recent_motion_);
  archive("recent_magnitude", recent_magnitude_);
  archive("forecast", forecast_);
  archive("forecast_until", forecast_end_);
}

} // namespace mrock
