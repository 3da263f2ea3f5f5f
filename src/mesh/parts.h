#pragma once

#include "mesh/mesh.h"

namespace mrock {

/// The connected parts of a mesh. Cells that share a vertex are in the same part.
struct Parts {
  std::vector<Index> of_vertex; ///< numbered from zero
  Index count = 0;
};

template <int dim>
Parts connected_parts(const Mesh<dim> &mesh);

} // namespace mrock
