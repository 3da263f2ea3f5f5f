#pragma once

#include "mesh/mesh.h"
#include <functional>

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

  /// A gradient in a material at a vertex, as a weighted sum over the cells there.
  struct Sum {
    Point<3> gradient{};
    double weight = 0;
  };

  /// Those of each sum: its vertex, shifted by `label_bits`, and its material.
  static constexpr int label_bits = 8 * sizeof(Label);
  [[nodiscard]] const std::vector<std::uint64_t> &keys() const { return keys_; }

  /// A cell with a NaN is absent, and has no error. If the mesh is a part of one, `complete` adds
  /// the cells of the other parts to the sums.
  using Completion = std::function<void(std::vector<Sum> &)>;
  [[nodiscard]] std::vector<double> operator()(std::span<const double> u,
                                               const Completion &complete = {}) const;

private:
  template <int dim>
  void prepare(const Mesh<dim> &mesh);
  template <int dim>
  [[nodiscard]] std::vector<double> errors_in(const Mesh<dim> &mesh, std::span<const double> u,
                                              const Completion &complete) const;

  const AnyMesh &mesh_;
  std::vector<Index> means_; ///< of each corner: one for each vertex and each material at it
  std::vector<std::uint64_t> keys_;
  std::vector<double> weights_;  ///< of each cell in those
  std::vector<float> gradients_; ///< of the shape functions of all corners but the first, weighted
};

/// For each vertex, the largest value of its cells.
std::vector<double> largest_at_vertices(const AnyMesh &mesh, std::span<const double> by_cell);

/// For each cell, the largest value of its vertices.
std::vector<double> largest_in_cells(const AnyMesh &mesh, std::span<const double> by_vertex);

} // namespace mrock
