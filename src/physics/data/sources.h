#pragma once

#include "physics/data/placement.h"

namespace mrock {

/// A source or a flux, and the cells or faces on which it holds.
struct PlacedFormula {
  Formula formula;
  Footprint footprint;
  const BoundarySettings *condition = nullptr; ///< if it is a flux
  Index phase = 0; ///< that of all its cells, if it is a rate; see phases_of()
};

/// The sources, fluxes and powers of a species as densities, in the same order on all processes.
struct Sources {
  std::vector<PlacedFormula> data;  ///< the parts that become terms of its equation
  std::vector<PlacedFormula> rates; ///< the parts in the solution, which Reactions evaluates

  /// Collective. Throws InputError for a power that has no place to go.
  explicit Sources(const Placement &placement);

private:
  void add_power(const Formula &total, Footprint footprint, const BoundarySettings *condition);

  bool may_be_absent_;
};

} // namespace mrock
