#pragma once

#include "mesh/mesh.h"

#include <functional>

namespace mrock {

/// Takes a value for each owned vertex, and gives one for each vertex of a process's mesh. All
/// processes call it together.
using Extension = std::function<void(std::span<const double>, std::vector<double> &)>;

/// Each process writes the cells that it owns, so a vertex on a cut is written by several. This
/// flags it with 1 on all of them but one, and a reader can then count every vertex once.
///
/// That one need not be its owner, who may own none of its cells. `mesh` holds all cells at the
/// first `owned` vertices, as in a Domain.
template <int dim>
std::vector<double> duplicate_vertices(const Mesh<dim> &mesh, Index owned, int rank,
                                       const Extension &extend);

} // namespace mrock
