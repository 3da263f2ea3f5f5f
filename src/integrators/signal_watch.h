#pragma once

#include "integrators/integrator_settings.h"
#include "integrators/interval.h"

namespace mrock {

/// Tells whether a step resolves the functions of time in the data.
///
/// ROCK2's estimate compares the force at about 0.27 and 0.63 of the step, so it is blind to a
/// jump, a ramp or a pulse elsewhere in it. Over a step that resolves it, a signal stays close to
/// the parabola through its values at the start, the middle and the end.
class SignalWatch {
public:
  explicit SignalWatch(const IntegratorSettings &settings);

  /// The farthest that a signal strays from its parabola, over its range in the whole run.
  [[nodiscard]] double deviation(const Interval &step) const;

  /// The step, halved until it resolves the signals. The controller wants one of size `wanted`.
  [[nodiscard]] Interval resolving_part(Interval step, double wanted) const;

private:
  struct Signal {
    std::function<double(double)> value;
    double range;
  };

  const IntegratorSettings &settings_;
  std::vector<Signal> signals_;
  double spacing_; ///< of the samples, at the most
};

} // namespace mrock
