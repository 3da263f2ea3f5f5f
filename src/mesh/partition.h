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
/// Vertices come in three blocks: owned ones, the other corners of their cells, and a rim that
/// completes deal.II's layer of ghost cells. Cells come in two: those at owned vertices, and the
/// rim.
template <int dim>
struct MeshPart {
  Mesh<dim> mesh;
  Index owned = 0;
  Index vertices_without_rim = 0;
  std::size_t cells_without_rim = 0;
  std::vector<Index> numbers; ///< of the vertices in the whole mesh
  std::vector<Index>
      ghost_rows; ///< of the second block, if all owners' vertices are counted in turn
  std::vector<Index> cell_numbers; ///< in the whole mesh
  std::vector<int> cell_owners;
};

template <int dim>
MeshPart<dim> extract_part(Mesh<dim> whole, const std::vector<int> &owners, int part);

} // namespace mrock
