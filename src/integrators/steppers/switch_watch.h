#pragma once

#include "integrators/steppers/stage_rule.h"

namespace mrock {

/// Remembers the force of the latest step.
///
/// Each averaged force holds the fast unknowns a little off the solution, within the tolerance. A
/// switch to another force, or to another eta, moves them. That transient is no error that adds up,
/// but an estimate cannot tell it from one.
///
/// The Planner owns it, and the Run tells it of each accepted step.
class SwitchWatch {
public:
  [[nodiscard]] bool keeps_the_force(const StepPlan &plan) const
  {
    return order_of(plan) == order_;
  }

  /// What a step with this plan may have of such a transient, in units of the tolerance.
  [[nodiscard]] double transient(const StepPlan &plan) const
  {
    constexpr double notable_change = 0.2; // of eta; a smaller one counts as no switch
    const bool is_switch =
        !keeps_the_force(plan) || std::abs(plan.nominal_eta - eta_) > notable_change * eta_;
    return is_switch && order_ >= 0 ? 1 : transient_;
  }

  void accept(const StepPlan &plan)
  {
    constexpr double kept = 0.7; // by a step, of a stiff mode
    constexpr double negligible = 1e-4;
    transient_ = transient(plan) > negligible ? kept * transient(plan) : 0;
    order_ = order_of(plan);
    eta_ = plan.nominal_eta;
  }

  void archive(const Archive &archive)
  {
    archive("order", order_);
    archive("eta", eta_);
    archive("transient", transient_);
  }

private:
  static int order_of(const StepPlan &plan) { return static_cast<int>(plan.inner_solves()); }

  int order_ = -1; ///< of the averaged force: zero for f itself, and negative before any step
  double eta_ = 0;
  double transient_ = 0;
};

} // namespace mrock
