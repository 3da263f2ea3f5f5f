#pragma once

#include "mesh/whole_cell.h"
#include "space/assembly/dealii_assembler.h"
#include "space/assembly/direct_assembler.h"

namespace mrock {

/// For a mesh with tiles, or with periodic sides. The first tile of a cell stands for it, and its
/// conductivity is the mean of those of its tiles.
///
/// deal.II gets the cells in batches of one kind, each with vertices of its own. Its triangulation
/// can then neither object to how faces meet, nor take much memory. The direct way maps deal.II's
/// reference elements by itself, and is some ten times as fast.
template <int dim>
class WholeCellAssembler final : public Assembler {
public:
  /// The mesh must outlive this.
  WholeCellAssembler(const Mesh<dim> &mesh, bool is_direct) : mesh_(mesh), is_direct_(is_direct) {}

  void for_each_volume(const Visit &visit) const override;
  void for_each_area(const std::function<bool(Index)> &wanted, const Visit &visit) const override;
  void for_each_stiffness(const CellConductivity &k, const Visit &visit) const override;
  [[nodiscard]] VertexGraph couplings() const override { return VertexGraph(mesh_); }

  /// As in DealIIAssembler.
  void for_each_sample(std::span<const double> u,
                       const std::function<void(const CellSamples<dim> &)> &visit) const;

private:
  /// Cells of one kind, with their corners in deal.II's order.
  using Batch = std::vector<WholeCell<dim>>;

  void for_each_batch(const std::function<void(const Batch &)> &visit) const;
  [[nodiscard]] std::unique_ptr<DealIIAssembler<dim>> assembler_of(const Batch &batch) const;
  [[nodiscard]] std::span<const double>
  mean_of(const CellConductivity &k, const WholeCell<dim> &cell, std::array<double, 9> &room) const;

  const Mesh<dim> &mesh_;
  bool is_direct_;
};

} // namespace mrock
