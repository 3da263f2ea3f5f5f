#pragma once

#include "integrators/steppers/step_work.h"

namespace mrock {

/// Takes the steps of the explicit stabilized methods: RKC, ROCK2, RKC2 and their multirate forms.
///
/// The plan of each step names its Scheme, its number of stages, and whether they take f or the
/// averaged force. So one stepper serves a run that switches between those. It owns the vectors of
/// the stages, and remembers nothing from one step to the next.
class StabilizedStepper final : public TimeStepper {
public:
  explicit StabilizedStepper(SplitSystem &system) : TimeStepper(system), averaged_force_(system) {}

  [[nodiscard]] unsigned estimate_order() const override { return estimate_order_; }
  [[nodiscard]] double cost(const StepPlan &plan, double /*tau*/) const override
  {
    return plan.cost(system_.inner_stage_cost());
  }
  [[nodiscard]] std::vector<double> interpolate(double c, std::span<const double> start,
                                                std::span<const double> end) const override
  {
    return interpolant_.at(c, start, end);
  }

private:
  void take_step(const StepRequest &request, StepResult &result) override;

  AveragedForce averaged_force_;
  RecurrenceRunner runner_;
  Interpolant interpolant_;
  std::array<std::vector<double>, 4> spare_;
  unsigned estimate_order_ = 0;
};

} // namespace mrock
