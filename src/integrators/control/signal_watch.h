#pragma once

#include "base/snapshot.h"
#include "integrators/integrator_settings.h"
#include "integrators/numerics/interval.h"

namespace mrock {

/// Tells whether a step resolves the functions of time in the data.
///
/// ROCK2's estimate compares the force at about 0.27 and 0.63 of the step, so it is blind to a
/// jump, a ramp or a pulse elsewhere in it. Over a step that resolves it, a signal stays close to
/// the parabola through its values at the start, the middle and the end.
///
/// It needs the range of each signal before it is asked: from measure_ranges(), or from an archive.
/// The settings must outlive it.
class SignalWatch {
public:
  explicit SignalWatch(const IntegratorSettings &settings);

  /// Samples each signal over the whole run, some ten thousand times.
  void measure_ranges();

  /// A watch that has its ranges keeps them. Another takes those of the archive if they are for the
  /// same span of time and as many signals, and else measures them.
  void archive(const Archive &archive);

  /// The farthest that a signal strays from its parabola, over its range in the whole run. It is
  /// one if the settings know better, and say that the step misses much.
  [[nodiscard]] double deviation(const Interval &step) const;

  /// The step, halved until it resolves the signals. The controller wants one of size `wanted`.
  /// If even the shortest step does not, that raises `largest_deviation`.
  [[nodiscard]] Interval resolving_part(const Interval &step, double wanted,
                                        double &largest_deviation) const;

private:
  [[nodiscard]] double sampled_deviation(const Interval &step) const;
  [[nodiscard]] bool resolves(const Interval &step, double share) const;

  const IntegratorSettings &settings_;
  std::vector<double> ranges_; ///< of each signal; zero for one that is never finite
  double spacing_;             ///< of the samples, at the most
};

} // namespace mrock
