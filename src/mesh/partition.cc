#include "mesh/partition.h"

#include "base/components.h"
#include "base/library_lock.h"

#include <metis.h>

#include <numeric>
#include <stdexcept>

namespace mrock {
namespace {

/// The position of each vertex, if the vertices of part 0 are counted first, and so on.
std::vector<Index> rows_by_owner(const std::vector<int> &owners, int parts)
{
  std::vector<Index> next(parts + 1, 0);
  for (const int owner : owners)
    ++next[owner + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Index> rows(owners.size());
  for (Index vertex = 0; vertex < rows.size(); ++vertex)
    rows[vertex] = next[owners[vertex]]++;
  return rows;
}

/// The connected components of the graph on these distinct vertices, in the order in which the list
/// first meets them.
std::vector<std::vector<Index>> connected_pieces(const VertexGraph &graph,
                                                 const std::vector<Index> &vertices)
{
  constexpr Index absent = -1;
  std::vector<Index> positions(graph.size(), absent);
  for (Index k = 0; k < vertices.size(); ++k)
    positions[vertices[k]] = k;
  DisjointSets sets(vertices.size());
  for (Index k = 0; k < vertices.size(); ++k)
    for (const Index neighbour : graph.of(vertices[k]))
      if (positions[neighbour] != absent)
        sets.join(k, positions[neighbour]);

  const ConnectedComponents components = sets.components();
  std::vector<std::vector<Index>> pieces(components.count);
  for (Index k = 0; k < vertices.size(); ++k)
    pieces[components.of_node[k]].push_back(vertices[k]);
  return pieces;
}

/// A graph for METIS, in which each node stands for some vertices.
struct Nodes {
  std::vector<idx_t> of_vertex;
  std::vector<idx_t> starts{0}, neighbours;
  std::vector<std::array<idx_t, 2>> weights; ///< in the two phases

  Nodes(const VertexGraph &graph, const InnerWork &inner, int parts) : of_vertex(graph.size(), -1)
  {
    // A piece stays whole even a little above the share of a part, as cutting it costs messages in
    // every inner solve.
    constexpr double tolerated_excess = 1.15;
    const double share = (graph.size() + inner.each * inner.support.size()) / parts;
    std::vector<std::vector<Index>> whole_pieces;
    std::vector<bool> is_shared(graph.size(), false);
    for (std::vector<Index> &piece : connected_pieces(graph, inner.support)) {
      const double work = (1 + inner.each) * piece.size();
      const bool fits = work <= tolerated_excess * share;
      for (const Index vertex : piece) {
        is_shared[vertex] = !fits;
        of_vertex[vertex] = fits ? static_cast<idx_t>(weights.size()) : -1;
      }
      if (fits) {
        weights.push_back({static_cast<idx_t>(std::min(work, share)), 0});
        whole_pieces.push_back(std::move(piece));
      }
    }
    std::vector<Index> singles;
    for (Index vertex = 0; vertex < graph.size(); ++vertex)
      if (of_vertex[vertex] < 0) {
        of_vertex[vertex] = static_cast<idx_t>(weights.size());
        weights.push_back({1, is_shared[vertex] ? 1 : 0});
        singles.push_back(vertex);
      }
    for (const std::vector<Index> &piece : whole_pieces)
      add_edges(graph, piece);
    for (const Index &vertex : singles)
      add_edges(graph, {&vertex, 1});
  }

  void add_edges(const VertexGraph &graph, std::span<const Index> members)
  {
    for (const Index vertex : members)
      for (const Index other : graph.of(vertex))
        if (of_vertex[other] != of_vertex[vertex])
          neighbours.push_back(of_vertex[other]);
    std::sort(neighbours.begin() + starts.back(), neighbours.end());
    neighbours.erase(std::unique(neighbours.begin() + starts.back(), neighbours.end()),
                     neighbours.end());
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
};

} // namespace

std::vector<int> partition(const VertexGraph &graph, const InnerWork &inner, int parts)
{
  if (graph.neighbours.size() > IDX_MAX)
    throw std::runtime_error("the mesh has more edges than this build of METIS can count");
  Nodes nodes(graph, inner, parts);

  // METIS complains of parts with next to nothing in them, so a tiny mesh leaves some empty.
  constexpr idx_t fewest_per_part = 8;
  auto size = static_cast<idx_t>(nodes.weights.size());
  idx_t count = std::min<idx_t>(parts, size / fewest_per_part);
  std::vector<int> owners(graph.size(), 0);
  if (count <= 1)
    return owners;

  const auto shared = std::count_if(nodes.weights.begin(), nodes.weights.end(),
                                    [](const auto &both) { return both[1] > 0; });
  idx_t constraints = std::min(shared, size - shared) >= 4L * count ? 2 : 1;
  std::vector<idx_t> weights;
  for (const auto &both : nodes.weights)
    weights.insert(weights.end(), both.begin(), both.begin() + constraints);
  std::array<real_t, 2> imbalance{1.01, 1.02};
  idx_t cut = 0;
  std::vector<idx_t> owner_of_node(size);
  const LibraryLock lock;
  if (METIS_PartGraphKway(&size, &constraints, nodes.starts.data(), nodes.neighbours.data(),
                          weights.data(), nullptr, nullptr, &count, nullptr, imbalance.data(),
                          nullptr, &cut, owner_of_node.data()) != METIS_OK)
    throw std::runtime_error("METIS could not partition the mesh");
  for (Index vertex = 0; vertex < graph.size(); ++vertex)
    owners[vertex] = owner_of_node[nodes.of_vertex[vertex]];
  return owners;
}

template <int dim>
void for_each_part(const Mesh<dim> &whole, const std::vector<int> &owners, int parts,
                   const std::function<void(int, MeshPart<dim>)> &visit)
{
  std::vector<std::vector<Index>> vertices(parts);
  std::vector<std::vector<Index>> cells(parts);
  for (Index vertex = 0; vertex < owners.size(); ++vertex)
    vertices[owners[vertex]].push_back(vertex);
  for (Index c = 0; c < whole.cells.size(); ++c)
    for (const Index vertex : whole.reach(c))
      if (std::vector<Index> &own = cells[owners[vertex]]; own.empty() || own.back() != c)
        own.push_back(c);

  const std::vector<Index> rows = rows_by_owner(owners, parts);
  constexpr Index absent = -1;
  std::vector<Index> positions(owners.size(), absent);
  for (int k = 0; k < parts; ++k) {
    MeshPart<dim> part{{{},
                        {},
                        whole.regions,
                        whole.boundaries,
                        whole.grid_vertices,
                        whole.coordinates,
                        {},
                        whole.wrapped,
                        whole.is_tiled},
                       static_cast<Index>(vertices[k].size())};
    const auto position_of = [&](Index vertex) {
      if (positions[vertex] == absent) {
        positions[vertex] = part.numbers.size();
        part.numbers.push_back(vertex);
        part.mesh.points.push_back(whole.points[vertex]);
      }
      return positions[vertex];
    };
    std::for_each(vertices[k].begin(), vertices[k].end(), position_of);
    part.mesh.cells.reserve(cells[k].size());
    for (const Index c : cells[k])
      for (Index &vertex : part.mesh.cells.emplace_back(whole.cells[c]).vertices)
        vertex = position_of(vertex);
    for (const Link &link : whole.links)
      if (owners[link.vertices[0]] == k || owners[link.vertices[1]] == k)
        for (Index &vertex : part.mesh.links.emplace_back(link).vertices)
          vertex = position_of(vertex);
    for (Index i = part.owned; i < part.numbers.size(); ++i)
      part.ghost_rows.push_back(rows[part.numbers[i]]);
    for (const Index vertex : part.numbers)
      positions[vertex] = absent;
    visit(k, std::move(part));
  }
}

template void for_each_part(const Mesh<1> &, const std::vector<int> &, int,
                            const std::function<void(int, MeshPart<1>)> &);
template void for_each_part(const Mesh<2> &, const std::vector<int> &, int,
                            const std::function<void(int, MeshPart<2>)> &);
template void for_each_part(const Mesh<3> &, const std::vector<int> &, int,
                            const std::function<void(int, MeshPart<3>)> &);

} // namespace mrock
