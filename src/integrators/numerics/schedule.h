#pragma once

#include "integrators/integrator_settings.h"

namespace mrock {

/// The automatic maximum step is this fraction of the run.
inline constexpr double default_max_step = 1.0 / 20;

/// Where steps end: at stop times, at the end time, and on the grid of a fixed step size.
/// It copies what it needs of the settings, and never changes.
class Schedule {
public:
  /// All its times count from `origin`.
  Schedule(const IntegratorSettings &settings, double origin);

  /// A step of this fraction of the time keeps its size under rounding.
  static constexpr double resolution = 1e-14;

  /// Whether a comes before b by more than rounding, so that 0.3 is not before 0.1 + 0.2.
  [[nodiscard]] static bool is_before(double a, double b);

  /// The first stop time after t, or the end time.
  [[nodiscard]] double next_stop(double t) const;

  [[nodiscard]] bool is_stop(double t) const;

  /// The end of the fixed step from t. A stop time splits a step and leaves the grid as it is.
  [[nodiscard]] double end_of_fixed_step(double t, double tau) const;

  /// The end of a step of at most tau from t, such that equal steps reach `latest_end` or the next
  /// stop.
  [[nodiscard]] double end_of_adaptive_step(double t, double tau, double latest_end) const;

private:
  double start_;
  std::vector<double> stops_; ///< ascending; the last is the end time
};

} // namespace mrock
