#pragma once

#include "mesh/vertex_graph.h"
#include <functional>

namespace mrock {

/// The work that a partition has to balance, beside one unit for each vertex.
struct InnerWork {
  std::vector<Index> support;
  double each = 0; ///< for a vertex of the support
};

/// The part that owns each vertex.
///
/// A connected piece of the support stays whole if one part can take its work, and that part gets
/// fewer other vertices. Its inner solves then send no message, and run beside the sweeps of the
/// others. The larger pieces are a phase of their own, of which each part gets its share.
///
/// This calls METIS itself, since deal.II's wrapper balances a single weight.
std::vector<int> partition(const VertexGraph &graph, const InnerWork &inner, int parts);

/// What one process holds of a mesh. A cell belongs to the owner of its first vertex.
///
/// It has the cells and links at its owned vertices. Those vertices come first, and the other
/// corners of the cells follow them, as ghosts.
template <int dim>
struct MeshPart {
  Mesh<dim> mesh;
  Index owned = 0;
  std::vector<Index> numbers;    ///< of the vertices in the whole mesh
  std::vector<Index> ghost_rows; ///< their positions, if all owners' vertices are counted in turn
};

/// Cuts out the parts one at a time, in order.
template <int dim>
void for_each_part(const Mesh<dim> &whole, const std::vector<int> &owners, int parts,
                   const std::function<void(int, MeshPart<dim>)> &visit);

} // namespace mrock
