#pragma once

#include "parallel/communicator.h"
#include "radiation/surface.h"

namespace mrock {

/// What the patches of a surface see of each other. The factors are reciprocal, and those of a
/// patch sum to one, both to rounding. They are the same for any number of threads and processes.
struct ViewFactors {
  /// `is_open` tells for each group whether it has an ambient. The rays of the others that meet no
  /// face that radiates count for nothing. Collective.
  ViewFactors(const Surface &surface, std::size_t count, const std::vector<bool> &is_open,
              const Communicator &processes);

  Patches patches;
  std::vector<double> areas;
  std::vector<double> between;    ///< by rows: the share of the view of a patch that another has
  std::vector<double> to_ambient; ///< the rest of it

  /// For each group, the share of its view that no face which radiates has.
  std::vector<double> openness;

  /// For each group, the mean sum of the squares of a patch's factors. It is one over the number of
  /// patches that one of them sees, and so is large at a narrow gap.
  std::vector<double> focus;

  [[nodiscard]] std::size_t size() const { return areas.size(); }
};

} // namespace mrock
