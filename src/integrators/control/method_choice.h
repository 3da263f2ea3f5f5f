#pragma once

#include "integrators/control/planner.h"
#include "integrators/control/steppers.h"

namespace mrock {

/// Settles whether the next step is implicit. With Method::automatic it takes the kind that costs
/// less for a unit of time. Nothing that is timed enters, so every run makes the same choice.
///
/// The Run owns it, and all that it refers to. Each attempt begins with revise(). An accepted step
/// ends with accept(), and one that has not converged with fall_back().
class MethodChoice {
public:
  MethodChoice(SplitSystem &system, const IntegratorSettings &settings, const Planner &planner,
               const Steppers &steppers);

  [[nodiscard]] bool may_be_implicit() const { return steppers_.has_implicit(); }
  [[nodiscard]] bool is_implicit() const { return is_implicit_; }
  [[nodiscard]] double natural_change() const { return natural_change_of(is_implicit_); }

  /// Chooses for a step of the present kind that its error would allow to be `proposal` long.
  /// Returns the factor by which the chosen kind changes that.
  double revise(double proposal, double longest, const SpectralRadii &radii,
                std::size_t stages_so_far);

  /// Takes note of a step, which the data may have cut short of the length that was wanted.
  void accept(double length, double wanted);
  void restart() { limit_ = HUGE_VAL; }

  /// After an implicit step has not converged. Where the force jumps, explicit steps take over for
  /// a while, since they can slide along the jump. Returns whether they do.
  bool fall_back();

  void archive(const Archive &archive);

private:
  [[nodiscard]] double natural_change_of(bool is_implicit) const;
  [[nodiscard]] bool is_implicit_cheaper(double proposal, double longest,
                                         const SpectralRadii &radii,
                                         std::size_t stages_so_far) const;

  SplitSystem &system_;
  const IntegratorSettings &settings_;
  const Planner &planner_;
  const Steppers &steppers_;
  bool is_implicit_;
  double limit_ = HUGE_VAL; ///< that the data have put on the latest step
  unsigned explicit_steps_left_ = 0;
  unsigned next_pause_ = 0; ///< of the implicit steps, in explicit ones
};

} // namespace mrock
