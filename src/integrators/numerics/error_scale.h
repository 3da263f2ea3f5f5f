#pragma once

#include "integrators/integrator_settings.h"
#include "integrators/roles.h"

#include <algorithm>
#include <cmath>

namespace mrock {

/// The error that each unknown may have: atol + rtol |y - level|.
struct Tolerance {
  double absolute = 0;
  double relative = 0;
  double level = 0;

  [[nodiscard]] double allowed(double y) const { return absolute + relative * std::abs(y - level); }
};

/// What the tolerance needs to know of a state, over all processes.
struct Extent {
  double lowest = 0;
  double highest = 0;
  double change = 0; ///< the largest, from the state before

  /// Of `y`, which has come from `before`. All three are infinite if a value is not finite.
  static Extent of(const ReductionRole &processes, std::span<const double> before,
                   std::span<const double> y);

  [[nodiscard]] double spread() const { return highest - lowest; }
  [[nodiscard]] double magnitude() const { return std::max(-lowest, highest); }
};

/// The size of the signal in the solution, which an automatic absolute tolerance follows.
///
/// An offset is no signal, and nor is a peak that has passed. So the size is the spread of the
/// values, or how far they are moving together if that is more. The second is read off the steps: a
/// solution that decays towards any level takes steps which change it by a known share of its
/// distance from there. That reading fades just faster than such a solution does, so it follows a
/// fall, and still bridges the moment at which a solution turns round.
class ErrorScale {
public:
  /// `natural_change` is that share. With `may_amplify`, a fall is followed much farther.
  ErrorScale(const IntegratorSettings &settings, double natural_change,
             std::optional<bool> may_amplify);

  void shift_times(double shift) { forecast_end_ += shift; }
  void set_natural_change(double share) { natural_change_ = share; }

  /// Takes note of the state at a restart, or after an accepted step of length tau.
  void record(const Extent &extent, double tau);

  /// Forgets how the solution has moved of late, for a state that has been set from outside.
  void forget_motion() { recent_motion_ = recent_magnitude_ = forecast_ = 0; }

  [[nodiscard]] const Extent &extent() const { return extent_; }
  [[nodiscard]] std::optional<double> fixed_tolerance() const { return absolute_; }
  [[nodiscard]] double largest_so_far() const { return largest_; }

  /// A solution at rest has no size yet. This one stands in until that time.
  void forecast(double size, double until);

  [[nodiscard]] double size(double t) const
  {
    return size_with(t, {extent_.lowest, extent_.highest});
  }

  /// The size if a step from t to such a state were accepted.
  [[nodiscard]] double size_with(double t, const Extent &next) const;

  /// For such a step. Its estimates have this much `rounding`, of which nothing can be asked.
  [[nodiscard]] Tolerance tolerance(double t, const Extent &next, double rounding = 0) const;
  [[nodiscard]] Tolerance tolerance(double t) const
  {
    return tolerance(t, {extent_.lowest, extent_.highest});
  }

  void archive(const Archive &archive);

private:
  [[nodiscard]] double range_with(const Extent &next) const;

  std::optional<double> absolute_;
  double relative_;
  double natural_change_;
  double deepest_fall_; ///< that is followed, as a share of the range of the run
  double deepest_fall_to_a_level_;
  double duration_;

  Extent extent_;
  double lowest_ = HUGE_VAL; ///< in the run
  double highest_ = -HUGE_VAL;
  double largest_ = 0;
  double recent_motion_ = 0;
  double recent_magnitude_ = 0;
  double forecast_ = 0;
  double forecast_end_ = 0;
};

} // namespace mrock
