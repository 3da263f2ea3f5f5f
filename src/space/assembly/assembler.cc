#include "space/assembly/assembler.h"

#include "base/assertions.h"

namespace mrock {

EdgeWeights assemble_edges(const Assembler &assembler, const Assembler::CellConductivity &k,
                           std::span<const double> inverse_mass)
{
  constexpr double rounding = 1e-13; // of the diagonals that an entry has come with
  const VertexGraph graph = assembler.couplings();
  std::vector<double> stiffness(graph.neighbours.size(), 0.0);
  std::vector<double> scale(stiffness.size(), 0.0);
  assembler.for_each_stiffness(k, [&](const Assembler::Integrals &cell) {
    const std::size_t n = cell.vertices.size();
    MROCK_ASSERT(cell.values.size() == n * n, "a cell's matrix is square");
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n && cell.vertices[i] < inverse_mass.size(); ++j) {
        if (i == j)
          continue;
        std::size_t position = graph.starts[cell.vertices[i]];
        for (const Index neighbour : graph.of(cell.vertices[i]))
          position += neighbour < cell.vertices[j] ? 1 : 0;
        MROCK_ASSERT(graph.neighbours[position] == cell.vertices[j], "the graph has each pair");
        stiffness[position] += cell.values[i * n + j];
        scale[position] += std::min(cell.values[i * n + i], cell.values[j * n + j]);
      }
  });

  EdgeWeights edges;
  for (Index row = 0; row < inverse_mass.size(); ++row) {
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p)
      if (inverse_mass[row] > 0 && std::abs(stiffness[p]) > rounding * scale[p])
        edges.add(graph.neighbours[p], -inverse_mass[row] * stiffness[p]);
    edges.end_row();
  }
  return edges;
}

std::vector<double> row_bounds(const Assembler &assembler, const Assembler::CellConductivity &k,
                               std::span<const double> inverse_mass)
{
  std::vector<double> bounds(inverse_mass.size(), 0.0);
  assembler.for_each_stiffness(k, [&](const Assembler::Integrals &cell) {
    const std::size_t n = cell.vertices.size();
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n && cell.vertices[i] < bounds.size(); ++j)
        bounds[cell.vertices[i]] += std::abs(cell.values[i * n + j]);
  });
  for (std::size_t i = 0; i < bounds.size(); ++i)
    bounds[i] *= inverse_mass[i];
  return bounds;
}

} // namespace mrock
