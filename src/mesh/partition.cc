#include "mesh/partition.h"

#include <metis.h>

#include <numeric>
#include <stdexcept>

namespace mrock {
namespace {

/// The position of each vertex, if the vertices of part 0 are counted first, and so on.
std::vector<Index> rows_by_owner(const std::vector<int> &owners)
{
  std::vector<Index> next(*std::max_element(owners.begin(), owners.end()) + 2, 0);
  for (const int owner : owners)
    ++next[owner + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Index> rows(owners.size());
  for (Index vertex = 0; vertex < rows.size(); ++vertex)
    rows[vertex] = next[owners[vertex]]++;
  return rows;
}

} // namespace

std::vector<int> partition(const VertexGraph &graph, const std::vector<Index> &fast_support,
                           int parts)
{
  // METIS complains of parts with next to nothing in them, so a tiny mesh leaves some empty.
  constexpr Index fewest_per_part = 8;
  auto count = static_cast<idx_t>(std::min<Index>(parts, graph.size() / fewest_per_part));
  std::vector<idx_t> owners(graph.size(), 0);
  if (count <= 1)
    return {owners.begin(), owners.end()};
  if (graph.neighbours.size() > IDX_MAX)
    throw std::runtime_error("the mesh has more edges than this build of METIS can count");

  const std::size_t slow_count = graph.size() - fast_support.size();
  const bool has_two_phases = std::min(fast_support.size(), slow_count) >= 4UL * count;
  idx_t constraints = has_two_phases ? 2 : 1;
  std::vector<idx_t> weights(constraints * graph.size(), 0);
  for (Index vertex = 0; vertex < graph.size(); ++vertex)
    weights[constraints * vertex] = 1;
  if (has_two_phases)
    for (const Index vertex : fast_support)
      weights[2 * vertex + 1] = 1;

  auto size = static_cast<idx_t>(graph.size());
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> neighbours(graph.neighbours.begin(), graph.neighbours.end());
  std::array<real_t, 2> imbalance{1.01, 1.02};
  idx_t cut = 0;
  if (METIS_PartGraphKway(&size, &constraints, starts.data(), neighbours.data(), weights.data(),
                          nullptr, nullptr, &count, nullptr, imbalance.data(), nullptr, &cut,
                          owners.data()) != METIS_OK)
    throw std::runtime_error("METIS could not partition the mesh");
  return {owners.begin(), owners.end()};
}

template <int dim>
MeshPart<dim> extract_part(Mesh<dim> whole, const std::vector<int> &owners, int part)
{
  MeshPart<dim> result;
  std::vector<bool> has_vertex(whole.points.size(), false);
  const auto take_vertex = [&](Index vertex) {
    if (!has_vertex[vertex])
      result.numbers.push_back(vertex);
    has_vertex[vertex] = true;
  };
  for (Index vertex = 0; vertex < owners.size(); ++vertex)
    if (owners[vertex] == part)
      take_vertex(vertex);
  result.owned = result.numbers.size();

  std::erase_if(whole.cells, [&](const Cell<dim> &cell) {
    return std::none_of(cell.vertices.begin(), cell.vertices.end(),
                        [&](Index vertex) { return owners[vertex] == part; });
  });
  whole.cells.shrink_to_fit();
  for (const Cell<dim> &cell : whole.cells)
    std::for_each(cell.vertices.begin(), cell.vertices.end(), take_vertex);
  const std::vector<Index> rows = rows_by_owner(owners);
  for (Index i = result.owned; i < result.numbers.size(); ++i)
    result.ghost_rows.push_back(rows[result.numbers[i]]);

  whole.keep_vertices(result.numbers);
  result.mesh = std::move(whole);
  return result;
}

template MeshPart<2> extract_part(Mesh<2>, const std::vector<int> &, int);
template MeshPart<3> extract_part(Mesh<3>, const std::vector<int> &, int);

} // namespace mrock
