#pragma once

#include "mesh/box.h"
#include "mesh/mesh.h"

#include <optional>

namespace mrock {

/// A face on the surface of a mesh: an edge in 2D, and a triangle in 3D.
template <int dim>
struct Facet {
  Index cell = 0;
  std::array<Point<dim>, dim> corners;
  Point<dim> normal; ///< outward, of length 1

  /// The smooth surface through the corners, as the neighbours suggest it, passes this far outside
  /// the middle of the edge from corner i to the next. It is negative where that is concave.
  std::array<double, dim> bulges{};

  [[nodiscard]] Box<dim> box() const { return Box<dim>::around(corners); }
  [[nodiscard]] Point<dim> centre() const;

  /// Where a point lies, as seen along the normal.
  struct Elevation {
    double of_point;
    double of_surface; ///< the smooth one, at the same place
  };

  /// Both heights above the facet, or none if x lies beside it.
  [[nodiscard]] std::optional<Elevation> elevation(const Point<dim> &x) const;

  /// Whether the facets cross, or come within about `tolerance` of each other.
  [[nodiscard]] bool meets(const Facet &other, double tolerance) const;
};

/// The outer faces of a mesh, with its points mapped by frame.to_unit().
template <int dim>
std::vector<Facet<dim>> surface_of(const Mesh<dim> &mesh, const Box<dim> &frame);

} // namespace mrock
