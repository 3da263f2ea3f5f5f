#include "integrators/steppers/averaged_force.h"

#include "base/assertions.h"
#include "integrators/steppers/rkc.h"

namespace mrock {

void AveragedForce::begin_step(const StepPlan &plan)
{
  MROCK_ASSERT(plan.m > 0 && plan.eta > 0, "the plan is that of a multirate step");
  plan_ = plan;
  if (!plan.is_direct && inner_.stages.size() != plan.m) {
    inner_ = rkc_recurrence(plan.m);
    alpha_ = inner_.derivatives_at_zero()[1];
  }
  for (auto *vector : {&extrapolation_, &force_, &start_, &average_, &defect_})
    vector->assign(system_.fast_support().size(), 0.0);
}

void AveragedForce::stages(StageSequence sequence, std::span<const double> weights)
{
  // A fused stage never stores f, so read it back from the update. That loses no more than the
  // update's own rounding, because the average is multiplied by the same step again.
  const std::span<const Index> support = system_.fast_support();
  sequence.before = [&](std::size_t j) {
    for (std::size_t i = 0; i < support.size(); ++i)
      extrapolation_[i] = sequence.stages[j].extrapolation(support[i]);
  };
  sequence.after = [&](std::size_t j) {
    const Stage &stage = sequence.stages[j];
    for (std::size_t i = 0; i < support.size(); ++i)
      force_[i] = (stage.next[support[i]] - extrapolation_[i]) * (1 / stage.step);
    average(sequence.times[j], stage.current, force_, weights.empty() ? 0 : weights[j]);
    for (std::size_t i = 0; i < support.size(); ++i)
      stage.next[support[i]] = extrapolation_[i] + stage.step * force_[i];
  };
  system_.stages(sequence);
}

void AveragedForce::average(double t, std::span<const double> y, std::span<double> force,
                            double weight)
{
  if (plan_.is_direct) {
    by_direct_solves(force);
  } else {
    system_.begin_inner_solves(t, y);
    by_polynomials(force);
  }
  for (std::size_t i = 0; i < force.size(); ++i) {
    defect_[i] += weight * (average_[i] - force[i]);
    force[i] = average_[i];
  }
}

void AveragedForce::by_polynomials(std::span<const double> force)
{
  std::fill(start_.begin(), start_.end(), 0.0);
  solve_inner(force, true);
  if (plan_.inner_solves() == 2) {
    for (std::size_t i = 0; i < force.size(); ++i)
      start_[i] = -alpha_ / 2 * average_[i];
    solve_inner(force, false);
  }
  for (std::size_t i = 0; i < force.size(); ++i)
    average_[i] = (average_[i] - start_[i]) * (1 / plan_.eta);
}

void AveragedForce::by_direct_solves(std::span<const double> force)
{
  std::copy(force.begin(), force.end(), average_.begin());
  system_.solve_fast(plan_.eta / 2, average_);
  if (plan_.inner_solves() == 1)
    return;
  for (std::size_t i = 0; i < force.size(); ++i)
    average_[i] = 2 * force[i] - average_[i];
  system_.solve_fast(plan_.eta / 2, average_);
}

void AveragedForce::solve_inner(std::span<const double> force, bool from_zero)
{
  runner_.run(inner_, plan_.eta, start_, average_, [&](double, const Stage &stage) {
    if (std::exchange(from_zero, false))
      stage.update(force); // at w = 0 the force is f(y), which is known
    else
      system_.inner_stage(force, stage);
  });
}

} // namespace mrock
