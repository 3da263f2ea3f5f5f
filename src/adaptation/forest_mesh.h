#pragma once

#include "distribution/mesh_share.h"
#include "mesh/cell_id.h"
#include "mesh/interpolation_errors.h"
#include "parallel/vertex_map.h"
#include "space/domain/domain.h"
#include <optional>

namespace mrock {

/// This process's share of a mesh from a forest, in the form in which fields are compared and
/// carried to another. Its cells are in the order of its leaves.
struct ForestMesh {
  MeshShare share = {};
  std::vector<CellId> leaves;
  unsigned cells_in_a_leaf = 1;
  Communicator processes = {};
  VertexMap map = {};        ///< of its vertices
  std::size_t all_cells = 0; ///< of all processes

  [[nodiscard]] int dim() const { return static_cast<int>(share.mesh.index()) + 1; }
  [[nodiscard]] std::size_t cells() const { return leaves.size() * cells_in_a_leaf; }
  [[nodiscard]] std::size_t vertices() const { return share.numbers.size(); }
  [[nodiscard]] std::array<double, 3> centre(Index cell) const;

  /// Those of its leaves, which are all that it takes to make it again.
  [[nodiscard]] std::vector<double> generations() const;

  /// The longest edge of each cell.
  [[nodiscard]] std::vector<double> diameters() const;

  /// For each vertex, the largest value of its cells on all processes. Collective.
  [[nodiscard]] std::vector<double> largest_at_vertices(std::span<const double> by_cell) const;

  /// For each cell, the largest value of those that touch it. Collective.
  [[nodiscard]] std::vector<double> largest_nearby(std::span<const double> by_cell) const
  {
    return largest_in_cells(share.mesh, largest_at_vertices(by_cell));
  }

  /// Values at the rows of a domain on this mesh as those at its vertices, and the other way round.
  /// An absent vertex gets NaN. Both are collective.
  [[nodiscard]] std::vector<double> from_rows(const Domain &domain,
                                              std::span<const double> values) const
  {
    return map.fetch(domain.whole_map().deposit(values));
  }
  [[nodiscard]] std::vector<double> to_rows(const Domain &domain,
                                            std::span<const double> values) const
  {
    return domain.whole_map().fetch(map.deposit(values));
  }

  /// Whether it has these leaves on all processes. Collective.
  [[nodiscard]] bool has_leaves(const std::vector<CellId> &ids) const
  {
    return processes.all(ids == leaves);
  }
};

/// The InterpolationErrors in the cells of such a mesh. Both functions are collective.
class ForestErrors {
public:
  /// The mesh must outlive this.
  explicit ForestErrors(const ForestMesh &mesh);

  [[nodiscard]] std::vector<double> operator()(std::span<const double> at_vertices) const;

private:
  InterpolationErrors own_;
  std::optional<VertexMap> sums_; ///< none if this process is alone
};

} // namespace mrock
