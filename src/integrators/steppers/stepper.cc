#include "integrators/steppers/stepper.h"

#include "base/assertions.h"
#include "integrators/numerics/schedule.h"

namespace mrock {

void Stepper::step(const StepPlan &plan, const Interval &interval, std::span<double> y,
                   const StepOptions &options)
{
  const Scheme &scheme = plan.scheme();
  MROCK_ASSERT(plan.s >= scheme.fewest_stages(), "the scheme exists for this many stages");
  work_.plan = plan;
  work_.interval = interval;
  work_.options = options;
  work_.y = y;
  work_.has_converged = true;
  work_.result.resize(y.size());
  work_.error.resize(y.size());

  work_.system.begin_step(interval.at(0), interval.at(1), y);
  if (plan.local_a > 0) // no step could follow a transient that is shorter than this
    work_.system.average_locally(
        std::max(plan.local_a, 1e4 * Schedule::resolution * std::abs(interval.begin)), y);
  if (is_multirate(plan.method))
    work_.averaged_force.begin_step(plan);
  scheme.take(work_);
  work_.system.end_step(interval.at(0), interval.at(1), y, work_.result, work_.error);
  const std::size_t implicit =
      plan.is_implicit() ? work_.weights.size() + work_.newton.take_evaluations() : 0;
  evaluations_.slow += plan.s + implicit;
  evaluations_.fast += std::size_t{plan.s} * std::max(1U, plan.inner_solves() * plan.m) + implicit;
}

void Stepper::evaluate(double t, std::span<const double> y, std::span<double> force)
{
  work_.system.stage(t, Stage::evaluation(y, force));
  ++evaluations_.slow;
  ++evaluations_.fast;
}

} // namespace mrock
