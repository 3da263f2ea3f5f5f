#include "mesh/parts.h"

#include <numeric>

namespace mrock {

template <int dim>
Parts connected_parts(const Mesh<dim> &mesh)
{
  // Each vertex points to a lower one of its part, and the lowest to itself.
  std::vector<Index> links(mesh.points.size());
  std::iota(links.begin(), links.end(), 0);
  const auto lowest = [&](Index vertex) {
    while (links[vertex] != vertex)
      vertex = links[vertex] = links[links[vertex]];
    return vertex;
  };
  for (const Cell<dim> &cell : mesh.cells)
    for (int i = 1; i <= dim; ++i) {
      const Index a = lowest(cell.vertices[0]);
      const Index b = lowest(cell.vertices[i]);
      links[std::max(a, b)] = std::min(a, b);
    }

  Parts parts{std::vector<Index>(links.size())};
  for (Index vertex = 0; vertex < links.size(); ++vertex)
    parts.of_vertex[vertex] =
        links[vertex] == vertex ? parts.count++ : parts.of_vertex[links[vertex]];
  return parts;
}

template Parts connected_parts(const Mesh<2> &);
template Parts connected_parts(const Mesh<3> &);

} // namespace mrock
