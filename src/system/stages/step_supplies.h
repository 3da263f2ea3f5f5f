#pragma once

#include "integrators/roles.h"
#include "physics/operators.h"
#include "system/stages/stage_runner.h"

#include <array>
#include <vector>

namespace mrock {

/// The heat that the latest steps have supplied to each species, on all processes together, as the
/// method has integrated it. A multistep method draws on the steps before, so it keeps a few.
class StepSupplies {
public:
  /// The operators must outlive this.
  explicit StepSupplies(const Operators &operators)
      : operators_(operators), steps_(operators.equations().size()), by_averaging_(steps_.size())
  {}

  /// Enters the step that the runner has just taken. Its defect lies on this support, and is part
  /// of the reactions if the inner solves have had those. Collective.
  void add(const AcceptedStep &step, const StageRunner &stages, std::span<const Index> fast_support,
           bool has_fast_reactions);

  [[nodiscard]] const HeatSupply &latest(std::size_t species) const { return steps_[species][0]; }
  [[nodiscard]] double by_averaging(std::size_t species) const { return by_averaging_[species]; }

  void archive(const Archive &archive);

private:
  static constexpr std::size_t memory = 5; ///< the highest order of the multistep method

  const Operators &operators_;
  std::vector<std::array<HeatSupply, memory>> steps_; ///< by species, with the latest first
  std::vector<double> by_averaging_;
};

} // namespace mrock
