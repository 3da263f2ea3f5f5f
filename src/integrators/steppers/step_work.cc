#include "integrators/steppers/step_work.h"

#include "base/assertions.h"

namespace mrock {

void StepWork::run(const Recurrence &recurrence)
{
  MROCK_ASSERT(!options.in_increments || system.takes_increments(),
               "the system can take increments");
  weights = recurrence.weights();
  for (double &weight : weights)
    weight *= interval.length();

  StageSequence sequence;
  std::vector<double> &zeros = spare[0];
  if (options.in_increments) {
    zeros.assign(y.size(), 0.0);
    sequence.origin = y;
    has_held_increments = true;
  }
  runner.run(recurrence, interval.length(), options.in_increments ? zeros : y, result,
             [&](double c, const Stage &stage) {
               sequence.times.push_back(interval.at(c));
               sequence.stages.push_back(stage);
             });
  for (std::size_t j = 0; j < sequence.times.size(); ++j)
    sequence.stages[j].advance =
        (j + 1 < sequence.times.size() ? sequence.times[j + 1] : interval.at(1)) -
        sequence.times[j];
  take(std::move(sequence));
}

void StepWork::run_linear(const ScaledRecurrence &method, std::vector<LinearStages::Result> kept)
{
  has_held_increments = true;
  LinearStages step{
      .origin = y, .is_single_precision = options.in_single_precision, .results = std::move(kept)};
  for (std::size_t j = 0; const auto [mu, kappa] : method.recurrence.stages) {
    step.stages.push_back(
        {interval.at(method.fractions[j]), kappa, mu * interval.length(), method.scales[j]});
    ++j;
  }
  step.results.push_back({step.stages.size() - 1, method.scales.back(), result});
  const std::vector<double> own = method.recurrence.weights();
  if (is_multirate(plan.method))
    step.average = [&](std::size_t j, std::span<double> force) {
      averaged_force.average(step.stages[j].t, y, force,
                             own[j] * method.scales.back() * interval.length());
    };
  system.linear_stages(step);
}

void StepWork::add_origin()
{
  if (!has_held_increments)
    return;
  for (std::size_t i = 0; i < y.size(); ++i)
    result[i] += y[i];
}

void StepWork::take(StageSequence sequence, std::size_t first)
{
  if (is_multirate(plan.method))
    averaged_force.stages(std::move(sequence), std::span(weights).subspan(first));
  else
    system.stages(sequence);
}

} // namespace mrock
