#include "integrators/averaged_force.h"

#include "base/assertions.h"
#include "integrators/rkc.h"

namespace mrock {

void AveragedForce::begin_step(const StepPlan &plan)
{
  MROCK_ASSERT(plan.m > 0 && plan.eta > 0, "the plan is that of a multirate step");
  if (inner_.stages.size() != plan.m) {
    inner_ = rkc_recurrence(plan.m);
    alpha_ = inner_.derivatives_at_zero()[1];
  }
  eta_ = plan.eta;
  second_order_ = definition(plan.method).inner_solves == 2;
  for (auto *vector : {&force_, &start_, &end_, &defect_, &defect_change_})
    vector->assign(system_.fast_support().size(), 0.0);
}

void AveragedForce::stages(StageSequence sequence)
{
  // A fused stage never stores f, so read it back from the update. That loses no more than the
  // update's own rounding, because the correction is multiplied by the same step again.
  sequence.before = [&](std::size_t j) {
    for (std::size_t i = 0; const Index row : system_.fast_support())
      force_[i++] = sequence.stages[j].extrapolation(row);
  };
  sequence.after = [&](std::size_t j) { correct(sequence.times[j], sequence.stages[j]); };
  system_.stages(sequence);
}

void AveragedForce::correct(double t, const Stage &stage)
{
  const auto support = system_.fast_support();
  const std::size_t n = support.size();
  const double inverse_step = 1 / stage.step;
  for (std::size_t i = 0; i < n; ++i)
    force_[i] = (stage.next[support[i]] - force_[i]) * inverse_step;

  system_.begin_inner_solves(t, stage.current);
  std::fill(start_.begin(), start_.end(), 0.0);
  solve_inner(true);
  if (second_order_) {
    for (std::size_t i = 0; i < n; ++i)
      start_[i] = -alpha_ / 2 * end_[i];
    solve_inner(false);
  }

  const double inverse_eta = 1 / eta_;
  for (std::size_t i = 0; i < n; ++i) {
    const double correction = stage.step * ((end_[i] - start_[i]) * inverse_eta - force_[i]);
    stage.next[support[i]] += correction;
    defect_change_[i] = stage.kappa * defect_change_[i] + correction;
    defect_[i] += defect_change_[i];
  }
}

void AveragedForce::solve_inner(bool from_zero)
{
  runner_.run(inner_, eta_, start_, end_, [&](double, const Stage &stage) {
    if (std::exchange(from_zero, false))
      stage.update(force_); // at w = 0 the force is f(y), which is known
    else
      system_.inner_stage(force_, stage);
  });
}

} // namespace mrock
