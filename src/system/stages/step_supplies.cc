#include "system/stages/step_supplies.h"

#include "base/assertions.h"
#include "base/sums.h"

#include <algorithm>

namespace mrock {

void StepSupplies::add(const AcceptedStep &step, const StageRunner &stages,
                       std::span<const Index> fast_support, bool has_fast_reactions)
{
  MROCK_ASSERT(step.earlier_weights.size() <= memory, "the steps that count are remembered");
  const std::span<const double> mass = operators_.mass();
  const Reactions *const reactions = operators_.reactions();
  const auto is_source = [&](Index i) { return reactions->has_only_sources()[i] != 0; };
  for (std::size_t c = 0; c < steps_.size(); ++c) {
    const std::size_t fast_rows = step.defect.size() / steps_.size();
    double averaged = 0;
    double of_sources = 0;
    for (std::size_t i = c * fast_rows; i < (c + 1) * fast_rows; ++i) {
      const double heat = mass[fast_support[i]] * step.defect[i];
      averaged += heat;
      of_sources += has_fast_reactions && is_source(fast_support[i]) ? heat : 0;
    }

    // A fast reaction magnifies the error of an iteration. Its true rate is the one that the
    // equation of the step implies.
    const std::size_t rows = reactions != nullptr ? step.residual.size() / steps_.size() : 0;
    const double implied = interleaved_sum(rows, [&](std::size_t row) {
      const std::size_t i = c * rows + row;
      return is_source(i) ? mass[i] * step.residual[i] : 0;
    });

    const HeatSupply own = stages.supplied(c, step.weights);
    std::array sums{own.by_data, own.by_solution + implied + (has_fast_reactions ? averaged : 0),
                    own.by_sources + implied + of_sources, has_fast_reactions ? 0 : averaged};
    operators_.domain().processes.sum(sums);
    HeatSupply supply{sums[0], sums[1], sums[2]};
    for (std::size_t j = 0; j < step.earlier_weights.size(); ++j)
      supply.add(step.earlier_weights[j], steps_[c][j]);
    std::shift_right(steps_[c].begin(), steps_[c].end(), 1);
    steps_[c][0] = supply;
    by_averaging_[c] = sums[3];
  }
}

void StepSupplies::archive(const Archive &archive)
{
  for (std::size_t c = 0; c < steps_.size(); ++c)
    for (std::size_t j = 0; j < memory; ++j) {
      const Archive own = archive[std::to_string(c)][std::to_string(j)];
      own("by_data", steps_[c][j].by_data);
      own("by_solution", steps_[c][j].by_solution);
      own("by_sources", steps_[c][j].by_sources);
    }
}

} // namespace mrock
