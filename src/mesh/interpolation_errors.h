#pragma once

#include "mesh/mesh.h"

namespace mrock {

/// Estimates for each cell how far a smooth function with given values at the vertices is from
/// linear in it. That comes from the mean gradients at the vertices, within each material.
///
/// It says where a mesh is too coarse, but not how wrong a solution is: it sees no error that has
/// come from elsewhere, or has added up over time.
class InterpolationErrors {
public:
  /// The mesh must outlive this.
  explicit InterpolationErrors(const AnyMesh &mesh);

  /// A cell with a NaN is absent, and has no error.
  [[nodiscard]] std::vector<double> operator()(std::span<const double> u) const;

private:
  template <int dim>
  void prepare(const Mesh<dim> &mesh);
  template <int dim>
  [[nodiscard]] std::vector<double> errors_in(const Mesh<dim> &mesh,
                                              std::span<const double> u) const;

  const AnyMesh &mesh_;
  std::vector<Index> means_; ///< of each corner: one for each vertex and each material at it
  std::size_t mean_count_ = 0;
  std::vector<double> weights_;  ///< of each cell in those
  std::vector<float> gradients_; ///< of the shape functions of all corners but the first, weighted
};

/// For each vertex, the largest value of its cells.
std::vector<double> largest_at_vertices(const AnyMesh &mesh, std::span<const double> by_cell);

/// For each cell, the largest value of its vertices.
std::vector<double> largest_in_cells(const AnyMesh &mesh, std::span<const double> by_vertex);

/// For each cell, the largest value of those that touch it.
inline std::vector<double> largest_nearby(const AnyMesh &mesh, std::span<const double> by_cell)
{
  return largest_in_cells(mesh, largest_at_vertices(mesh, by_cell));
}

} // namespace mrock
