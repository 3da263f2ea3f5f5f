#include "space/assembly/assembler.h"

#include "base/assertions.h"
#include <utility>

namespace mrock {

namespace {

// Rows are short, so counting beats a search.
Index place_of(const VertexGraph &graph, Index row, Index column)
{
  Index place = 0;
  for (const Index neighbour : graph.of(row))
    place += neighbour < column ? 1 : 0;
  MROCK_ASSERT(graph.of(row)[place] == column, "the graph has each pair");
  return place;
}

void list_places(const VertexGraph &graph, std::span<const Index> vertices,
                 std::vector<std::uint8_t> &places)
{
  for (std::size_t i = 0; i < vertices.size(); ++i)
    for (std::size_t j = 0; j < vertices.size(); ++j)
      if (i != j)
        places.push_back(
            std::min<Index>(place_of(graph, vertices[i], vertices[j]), Assembler::Pattern::far));
}

void add_to_bounds(const Assembler::Integrals &cell, std::size_t n, std::vector<double> &bounds)
{
  for (std::size_t i = 0; i < n; ++i)
    if (const Index row = cell.vertices[i]; row < bounds.size()) {
      double sum = bounds[row];
      for (std::size_t j = 0; j < n; ++j)
        sum += std::abs(cell.values[i * n + j]);
      bounds[row] = sum;
    }
}

} // namespace

EdgeWeights assemble_edges(const Assembler &assembler, const Assembler::CellConductivity &k,
                           std::span<const double> inverse_mass, std::vector<double> *bounds)
{
  constexpr double rounding = 1e-13; // of the diagonals that an entry has come with
  const VertexGraph &graph = assembler.pattern().graph;
  std::vector<std::uint8_t> &places = assembler.pattern().places;
  const bool has_places = !places.empty();
  struct Sum {
    double stiffness = 0;
    double scale = 0;
  };
  std::vector<Sum> sums(graph.neighbours.size());
  const std::uint8_t *next_place = places.data();
  if (bounds != nullptr)
    bounds->assign(inverse_mass.size(), 0.0);
  const auto add = [&](const Assembler::Integrals &cell, auto n) {
    MROCK_ASSERT(cell.values.size() == n * n, "a cell's matrix is square");
    if (!has_places) {
      list_places(graph, cell.vertices, places);
      next_place = &places[places.size() - n * (n - 1)];
    }
    const std::uint8_t *place = std::exchange(next_place, next_place + n * (n - 1));
    for (std::size_t i = 0; i < n; ++i) {
      const Index row = cell.vertices[i];
      Sum *const own = &sums[graph.starts[row]];
      for (std::size_t j = 0; j < n; ++j) {
        if (i == j)
          continue;
        const Index near = *place++;
        Sum &sum =
            own[near < Assembler::Pattern::far ? near : place_of(graph, row, cell.vertices[j])];
        sum = {sum.stiffness + cell.values[i * n + j],
               sum.scale + std::min(cell.values[i * n + i], cell.values[j * n + j])};
      }
    }
    if (bounds != nullptr)
      add_to_bounds(cell, n, *bounds);
  };
  assembler.for_each_stiffness(k, [&](const Assembler::Integrals &cell) {
    if (cell.vertices.size() == 4) // with loops of a known length
      add(cell, std::integral_constant<std::size_t, 4>());
    else
      add(cell, cell.vertices.size());
  });
  if (bounds != nullptr)
    std::ranges::transform(*bounds, inverse_mass, bounds->begin(), std::multiplies());

  EdgeWeights edges;
  edges.columns.reserve(sums.size());
  edges.weights.reserve(sums.size());
  for (Index row = 0; row < inverse_mass.size(); ++row) {
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p)
      if (inverse_mass[row] > 0 && std::abs(sums[p].stiffness) > rounding * sums[p].scale)
        edges.add(graph.neighbours[p], -inverse_mass[row] * sums[p].stiffness);
    edges.end_row();
  }
  return edges;
}

std::vector<double> row_bounds(const Assembler &assembler, const Assembler::CellConductivity &k,
                               std::span<const double> inverse_mass)
{
  std::vector<double> bounds(inverse_mass.size(), 0.0);
  assembler.for_each_stiffness(k, [&](const Assembler::Integrals &cell) {
    add_to_bounds(cell, cell.vertices.size(), bounds);
  });
  std::ranges::transform(bounds, inverse_mass, bounds.begin(), std::multiplies());
  return bounds;
}

} // namespace mrock
