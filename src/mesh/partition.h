#pragma once

#include "mesh/vertex_graph.h"

namespace mrock {

/// The part that owns each vertex. The slow sweep and the inner solves are separate phases, so each
/// part gets its share of all vertices, and its share of those in `fast_support`.
///
/// This calls METIS itself, since deal.II's wrapper balances a single weight.
std::vector<int> partition(const VertexGraph &graph, const std::vector<Index> &fast_support,
                           int parts);

/// What one process holds of a mesh. A cell belongs to the owner of its first vertex.
///
/// It has the cells at its owned vertices. Those vertices come first, and the other corners of the
/// cells follow them, as ghosts.
template <int dim>
struct MeshPart {
  Mesh<dim> mesh;
  Index owned = 0;
  std::vector<Index> numbers;    ///< of the vertices in the whole mesh
  std::vector<Index> ghost_rows; ///< their positions, if all owners' vertices are counted in turn
};

template <int dim>
MeshPart<dim> extract_part(Mesh<dim> whole, const std::vector<int> &owners, int part);

} // namespace mrock
