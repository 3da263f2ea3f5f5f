#pragma once

#include "mesh/box.h"
#include "mesh/mesh.h"

#include <optional>

namespace mrock {

/// A face on the surface of a mesh: an edge in 2D, and a triangle in 3D.
template <int dim>
struct Facet {
  Index cell = 0;
  int side = 0; ///< the face of the cell
  std::array<Point<dim>, dim> corners;
  Point<dim> normal; ///< outward, of length 1
  double area = 0;   ///< up to a factor that all facets share

  /// The smooth surface through the corners, as the neighbours suggest it, passes this far outside
  /// the middle of the edge from corner i to the next. It is negative where that is concave.
  std::array<double, dim> bulges{};

  [[nodiscard]] Index vertex(const Mesh<dim> &mesh, int corner) const
  {
    return mesh.cells[cell].vertices[(side + 1 + corner) % (dim + 1)];
  }
  [[nodiscard]] Box<dim> box() const { return Box<dim>::around(corners); }
  [[nodiscard]] Point<dim> centre() const;

  /// The barycentric coordinates of the foot of x, and then its height above the facet.
  [[nodiscard]] std::array<double, dim + 1> weights_and_height(const Point<dim> &x) const;

  /// Where a point lies, as seen along the normal.
  struct Elevation {
    double of_point;
    double of_surface; ///< the smooth one, at the same place
  };

  /// Both heights above the facet, or none if x lies beside it.
  [[nodiscard]] std::optional<Elevation> elevation(const Point<dim> &x) const;

  /// Whether the facets cross, or come within about `tolerance` of each other. With a negative
  /// one, they must cross by that much.
  [[nodiscard]] bool meets(const Facet &other, double tolerance) const;
};

/// The outer faces of a mesh, as outer_faces() gives them, with its points mapped by
/// frame.to_unit(). Their bulges are still zero.
template <int dim>
std::vector<Facet<dim>> surface_of(const Mesh<dim> &mesh, std::span<const std::uint8_t> outer,
                                   const Box<dim> &frame);

template <int dim>
void estimate_bulges(const Mesh<dim> &mesh, std::vector<Facet<dim>> &facets);

} // namespace mrock
