#pragma once

#include "physics/data/placement.h"

namespace mrock {

/// u at the rows as an earlier run has left it, and how far each has melted.
struct InitialField {
  std::vector<double> u, liquid_fraction; ///< both empty if there is none
  const Formula *replaced = nullptr;      ///< the initial value whose place it takes
  std::string identity;
};

/// Interpolates the Initial file of a species, if it has one. Collective. Throws InputError.
InitialField read_initial_field(const Placement &placement);

} // namespace mrock
