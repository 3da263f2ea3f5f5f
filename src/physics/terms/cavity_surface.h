#pragma once

#include "physics/data/placement.h"
#include "radiation/view_factors.h"

namespace mrock {

/// An Enclosure on the mesh: its view factors, and the patch of each of this process's faces in it.
struct CavitySurface {
  /// Collective. Throws InputError for a mirror that is not plane, for faces that are not outer
  /// ones, and for a view of an ambient that is not given.
  CavitySurface(const Placement &placement, const Cavity &cavity);

  std::shared_ptr<const ViewFactors> factors;

  struct Member {
    const Placement::PlacedFace *face;
    Index patch;
  };
  std::vector<std::vector<Member>> members; ///< by the boundaries of the cavity
};

} // namespace mrock
