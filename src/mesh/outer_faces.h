#pragma once

#include "mesh/mesh.h"

namespace mrock {

/// For each cell, the faces that no other cell shares: bit i for face i.
///
/// A deal.II triangulation knows this too, but in three dimensions it takes longer to build than a
/// whole run takes to step, and several times the memory.
template <int dim>
std::vector<std::uint8_t> outer_faces(const Mesh<dim> &mesh);

} // namespace mrock
