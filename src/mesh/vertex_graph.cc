#include "mesh/vertex_graph.h"

#include <numeric>
#include <utility>

namespace mrock {

template <int dim>
VertexGraph::VertexGraph(const Mesh<dim> &mesh)
{
  // The conductors at each vertex, by a counting sort.
  const Index n = mesh.points.size();
  std::vector<std::size_t> first_cell(n + 1, 0);
  const auto corners = [&](Index c) { // one tile stands for all of a cell
    return c >= mesh.cells.size() || mesh.cells[c].tile.is_first() ? mesh.reach(c) : Corners();
  };
  for (Index c = 0; c < mesh.conductors(); ++c)
    for (const Index vertex : corners(c))
      ++first_cell[vertex];
  std::partial_sum(first_cell.begin(), first_cell.end(), first_cell.begin());
  std::vector<Index> cells(first_cell.back());
  for (Index c = 0; c < mesh.conductors(); ++c)
    for (const Index vertex : corners(c))
      cells[--first_cell[vertex]] = c;

  neighbours.reserve(std::size_t{n} * ((2 << dim) - 1));
  std::vector<Index> last_seen_from(n, n);
  for (Index vertex = 0; vertex < n; ++vertex) {
    last_seen_from[vertex] = vertex;
    for (std::size_t k = first_cell[vertex]; k < first_cell[vertex + 1]; ++k)
      for (const Index other : mesh.reach(cells[k]))
        if (std::exchange(last_seen_from[other], vertex) != vertex)
          neighbours.push_back(other);
    std::sort(neighbours.begin() + starts.back(), neighbours.end());
    starts.push_back(neighbours.size());
  }
}

VertexGraph::VertexGraph(std::vector<std::vector<Index>> lists)
{
  for (std::vector<Index> &list : lists) {
    std::sort(list.begin(), list.end());
    std::unique_copy(list.begin(), list.end(), std::back_inserter(neighbours));
    starts.push_back(neighbours.size());
  }
}

template VertexGraph::VertexGraph(const Mesh<1> &);
template VertexGraph::VertexGraph(const Mesh<2> &);
template VertexGraph::VertexGraph(const Mesh<3> &);

} // namespace mrock
