#pragma once

#include "kernels/edge_weights.h"
#include "mesh/vertex_graph.h"

#include <functional>
#include <optional>

namespace mrock {

/// Integrates linear shape functions phi_i over the cells and faces of a mesh, one at a time. There
/// is one for each vertex, and they are numbered as the vertices are.
class Assembler {
public:
  /// The integrals over one cell, or over one of its faces.
  struct Integrals {
    Index cell = 0;
    std::span<const Index> vertices;
    std::span<const double> values; ///< one for each vertex, or for each pair of them, by rows
    bool is_outer = false;          ///< a face that no other cell shares
  };
  using Visit = std::function<void(const Integrals &)>;

  /// The conductivity of a cell: one number, or a tensor by rows.
  using CellConductivity = std::function<std::span<const double>(Index cell)>;

  virtual ~Assembler() = default;

  /// The integral of each phi_i over each cell.
  virtual void for_each_volume(const Visit &visit) const = 0;

  /// The same over each outer face, and over every face of the cells that are `wanted`.
  virtual void for_each_area(const std::function<bool(Index cell)> &wanted,
                             const Visit &visit) const = 0;

  /// K_ij, the integral of grad(phi_i) . k grad(phi_j), over each cell.
  virtual void for_each_stiffness(const CellConductivity &k, const Visit &visit) const = 0;

  /// The pairs of vertices that share a cell.
  [[nodiscard]] virtual VertexGraph couplings() const = 0;

  /// Where the entries of each cell's stiffness go. The first assembly finds that out for the
  /// others.
  struct Pattern {
    static constexpr std::uint8_t far = 255; ///< stands for this place, and for all beyond

    VertexGraph graph;
    std::vector<std::uint8_t> places; ///< in its row, of each entry off the diagonal, cell by cell
  };

  [[nodiscard]] Pattern &pattern() const
  {
    if (!pattern_)
      pattern_ = Pattern{couplings()};
    return *pattern_;
  }

private:
  mutable std::optional<Pattern> pattern_;
};

/// A = -M^{-1} K in the first inverse_mass.size() rows. Weights that vanish, as those across the
/// diagonals of a grid do, are left out. It can give row_bounds() in the same pass.
EdgeWeights assemble_edges(const Assembler &assembler, const Assembler::CellConductivity &k,
                           std::span<const double> inverse_mass,
                           std::vector<double> *bounds = nullptr);

/// Gershgorin's bound for each of those rows, with the cells taken one by one.
std::vector<double> row_bounds(const Assembler &assembler, const Assembler::CellConductivity &k,
                               std::span<const double> inverse_mass);

} // namespace mrock
