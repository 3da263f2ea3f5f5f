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

void StepWork::add_origin()
{
  if (!options.in_increments)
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
