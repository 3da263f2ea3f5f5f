#pragma once

#include "mesh/mesh.h"

#include <memory>
#include <optional>

namespace mrock {

/// A point of a cell, by the weight of each corner.
struct CellPoint {
  Index cell = 0;
  std::array<double, 4> weights{};
  double distance = 0; ///< from the point that was sought, if that is outside the mesh
};

/// Finds the cells of a mesh at given points, for probes, point sources and the transfer of a
/// field. Coordinates beyond the dimension of the mesh are ignored.
///
/// Making one costs nothing. The first few queries scan the cells, and then a tree of boxes is
/// built, after which a query takes logarithmic time. No answer depends on the queries before it.
///
/// The mesh must outlive the locator, and neither move nor change. Copies share the tree, so one
/// thread at a time may use them until that is built. A locator knows the cells of one process, and
/// is not collective.
class CellLocator {
public:
  explicit CellLocator(const AnyMesh &mesh);
  explicit CellLocator(AnyMesh &&) = delete;

  /// All cells that hold x but for rounding, in ascending order. The weights are its barycentric
  /// coordinates as they are computed, so one may be slightly negative.
  [[nodiscard]] std::vector<CellPoint> cells_holding(const Point<3> &x) const;

  /// The first of those in which no weight is negative, or else the one that x is least outside of.
  [[nodiscard]] std::optional<CellPoint> cell_holding(const Point<3> &x) const;

  /// The exact projection on the mesh of a point outside it, as on a curved surface that facets cut
  /// short. A cell counts if x is within 15% of its diameter, or within `least_reach`.
  [[nodiscard]] std::optional<CellPoint> project(const Point<3> &x, double least_reach) const;

  /// A point with weights that are not negative and sum to one, for x inside the mesh or within 15%
  /// of the diameter of a cell. Outside, the negative weights are dropped, which moves x onto the
  /// cell but not quite to its nearest point. Where cells meet, as on a contact, it takes the one
  /// that x + lean lies deepest in.
  ///
  /// This query always builds the tree, whose order settles the remaining ties.
  [[nodiscard]] std::optional<CellPoint> nearest(const Point<3> &x,
                                                 const Point<3> &lean = {}) const;

private:
  template <int dim>
  class Search;

  std::variant<std::shared_ptr<Search<1>>, std::shared_ptr<Search<2>>, std::shared_ptr<Search<3>>>
      search_;
};

} // namespace mrock
