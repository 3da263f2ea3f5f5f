#include "integrators/steppers/stabilized_stepper.h"

#include "base/assertions.h"
#include "integrators/numerics/schedule.h"

namespace mrock {

void StabilizedStepper::take_step(const StepRequest &request, StepResult &result)
{
  const StepPlan &plan = request.plan;
  const Scheme &scheme = plan.scheme();
  MROCK_ASSERT(plan.s >= scheme.fewest_stages(), "the scheme exists for this many stages");

  if (plan.local_a > 0) {
    system_.average_locally(plan.local_a, request.y);
    if (is_multirate(plan.method))
      system_.average_fast_part_locally(plan.inner_local_a(), request.y);
  }
  if (is_multirate(plan.method)) {
    averaged_force_.begin_step(plan);
    result.defect = averaged_force_.defect();
  }
  StepWork work{.system = system_,
                .plan = plan,
                .interval = request.interval,
                .options = request.options,
                .y = request.y,
                .result = result.y,
                .error = result.error,
                .weights = result.weights,
                .interpolant = interpolant_,
                .averaged_force = averaged_force_,
                .runner = runner_,
                .spare = spare_};
  scheme.take(work);

  estimate_order_ = scheme.estimate_order();
  result.cost = cost(plan, request.interval.length());
  // Stiff reactions see the state itself, and so its rounding, even if the stages hold increments.
  const bool is_spared = work.has_held_increments && plan.local_a == 0;
  result.rounding = is_spared ? 0 : scheme.rounding(plan.s);
  result.evaluations = {.slow = plan.s,
                        .fast = std::size_t{plan.s} * std::max(1U, plan.inner_solves() * plan.m)};
}

} // namespace mrock
