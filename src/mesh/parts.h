#pragma once

#include "base/components.h"
#include "mesh/mesh.h"

namespace mrock {

/// The part that each vertex of a mesh is in. Cells that share a vertex are in one part.
template <int dim>
ConnectedComponents connected_parts(const Mesh<dim> &mesh)
{
  DisjointSets sets(mesh.points.size());
  for (const Cell<dim> &cell : mesh.cells)
    for (int i = 1; i <= dim; ++i)
      sets.join(cell.vertices[0], cell.vertices[i]);
  return sets.components();
}

} // namespace mrock
