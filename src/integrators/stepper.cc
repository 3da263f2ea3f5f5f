#include "integrators/stepper.h"

#include "base/assertions.h"

namespace mrock {

void Stepper::step(const StepPlan &plan, const Interval &interval, std::span<double> y,
                   bool in_increments)
{
  MROCK_ASSERT(!in_increments || system_.takes_increments(), "the system can take increments");
  const MethodDefinition &method = definition(plan.method);
  MROCK_ASSERT(plan.s >= method.scheme.fewest_stages(), "the scheme exists for this many stages");
  result_.resize(y.size());
  error_.resize(y.size());
  system_.begin_step(interval.at(0), interval.at(1), y);

  const Recurrence outer = plan.outer_recurrence();
  StageSequence sequence;
  if (in_increments) {
    zeros_.resize(y.size(), 0.0);
    sequence.origin = y;
  }
  runner_.run(outer, interval.length(), in_increments ? zeros_ : y, result_,
              [&](double c, const Stage &stage) {
                sequence.times.push_back(interval.at(c));
                sequence.stages.push_back(stage);
              });
  if (is_multirate(plan.method)) {
    averaged_force_.begin_step(plan);
    averaged_force_.stages(std::move(sequence));
  } else {
    system_.stages(sequence);
  }
  evaluations_.slow += plan.s;
  evaluations_.fast += std::size_t{plan.s} * method.fast_evaluations(plan.m);

  method.scheme.estimate_error(plan.s, {result_, runner_.last_but_one(), runner_.last_but_two()},
                               error_);
  for (std::size_t i = 0; in_increments && i < y.size(); ++i)
    result_[i] += y[i];
  system_.end_step(interval.at(0), interval.at(1), y, result_, error_);
}

void Stepper::evaluate(double t, std::span<const double> y, std::span<double> force)
{
  system_.stage(t, Stage::evaluation(y, force));
  ++evaluations_.slow;
  ++evaluations_.fast;
}

} // namespace mrock
