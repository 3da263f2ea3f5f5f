#include "integrators/stepper.h"

#include <cmath>

namespace mrock {

double Interval::at(double c) const
{
  const double scale = std::max(std::abs(begin), std::abs(end));
  const double margin = std::min(8 * std::numeric_limits<double>::epsilon() * scale, length() / 4);
  return std::clamp(begin + c * length(), begin + margin, end - margin);
}

void Stepper::step(const StepPlan &plan, const Interval &interval, std::span<double> y)
{
  result_.resize(y.size());
  error_.resize(y.size());
  system_.begin_step(interval.at(0), interval.at(1), y);

  const Recurrence outer = plan.outer_recurrence();
  StageSequence sequence;
  runner_.run(outer, interval.length(), y, result_, [&](double c, const Stage &stage) {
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
  evaluations_.fast += std::size_t{plan.s} * plan.fast_evaluations_per_stage();

  const auto k1 = runner_.last_but_one();
  const auto k2 = runner_.last_but_two();
  for (std::size_t i = 0; i < y.size(); ++i)
    error_[i] = outer.error_factor * ((result_[i] - k1[i]) - (k1[i] - k2[i]));
  system_.end_step(interval.at(0), interval.at(1), y, result_, error_);
}

void Stepper::evaluate(double t, std::span<const double> y, std::span<double> force)
{
  system_.stage(t, Stage::evaluation(y, force));
  ++evaluations_.slow;
  ++evaluations_.fast;
}

} // namespace mrock
