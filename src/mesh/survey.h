#pragma once

#include "mesh/mesh.h"

namespace mrock {

/// The sizes of a whole mesh, which outlive it when it is shared out.
struct MeshTotals {
  std::size_t vertices = 0;
  std::size_t cells = 0;
  double volume = 0;
  std::uint64_t signature = 0; ///< of the cells' places and groups, in any order
};

template <int dim>
MeshTotals totals_of(const Mesh<dim> &mesh);

/// Lines for a user on the sizes of the cells, the physical groups and the worst cells.
template <int dim>
std::string survey(const Mesh<dim> &mesh);

/// "steel (3)", or the number alone.
std::string group_title(const Group &group);

} // namespace mrock
