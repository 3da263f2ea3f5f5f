#pragma once

#include "mesh/mesh.h"

/// Linear cells of any kind. A kind is known by its dimension and the number of its corners, and
/// those are in Gmsh's order.
namespace mrock {

/// The corners of each face, anticlockwise as seen from outside.
const std::vector<std::vector<int>> &faces_of(int dim, int count);

/// Simplices that fill a cell with corners at these places. They all have the cell's orientation,
/// unless it is far from convex.
///
/// Each cell and each face is cut from the corner that comes first along one fixed direction. So
/// two faces at the same place, or a shift apart, are cut alike.
std::vector<std::vector<int>> tiling_of(int dim, std::span<const Point<3>> places);

/// A cell as its file has it, but with a positive orientation.
template <int dim>
struct WholeCell : Corners {
  /// The one that this cell of the mesh is, or is a tile of.
  WholeCell(const Mesh<dim> &mesh, Index cell);

  /// The mean of its corners.
  [[nodiscard]] Point<dim> centre() const
  {
    Point<dim> sum{};
    for (int k = 0; k < count; ++k)
      sum = sum + points[k];
    return 1.0 / count * sum;
  }

  Index first = 0; ///< of its tiles
  Index tiles = 0;
  std::array<Point<dim>, 8> points{};
  bool is_mirrored = false; ///< beside the mesh's order

  /// The volume of the tiles that have its orientation, and that of the others.
  double upright = 0;
  double inverted = 0;
};

/// A point of Gauss's rule on a quadrilateral face, for a triangle that is half of it.
struct FacePoint {
  Point<3> position{};
  Point<3> area{}; ///< outwards

  /// The shape functions of the triangle's vertices. The ends of the diagonal are in both halves,
  /// and so have half of theirs.
  std::array<double, 3> values{};
};

/// Empty if this face of a cell of the mesh is a whole triangle.
std::vector<FacePoint> rule_on_quadrilateral(const Mesh<3> &mesh, Index cell,
                                             std::span<const Index> triangle);

/// If the triangle is half of a quadrilateral, its vertices get their shares of that whole face.
void share_quadrilateral(const Mesh<3> &mesh, Index cell, std::span<const Index> triangle,
                         std::span<double> shares);

/// Splits every cell at the midpoints of its edges and of its quadrilaterals, and keeps all labels.
template <int dim>
void refine_whole_cells(Mesh<dim> &mesh);

} // namespace mrock
