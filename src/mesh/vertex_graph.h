#pragma once

#include "mesh/mesh.h"

#include <span>

namespace mrock {

/// The vertices that share a cell or a link with each vertex, in ascending order.
struct VertexGraph {
  std::vector<std::size_t> starts{0};
  std::vector<Index> neighbours;

  template <int dim>
  explicit VertexGraph(const Mesh<dim> &mesh);

  /// From a list for each vertex, in any order and with repetitions.
  explicit VertexGraph(std::vector<std::vector<Index>> lists);

  [[nodiscard]] Index size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const Index> of(Index vertex) const
  {
    return {neighbours.data() + starts[vertex], starts[vertex + 1] - starts[vertex]};
  }
};

} // namespace mrock
