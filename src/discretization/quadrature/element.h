#pragma once

#include "formulas/enclosure.h"
#include "mesh/mesh.h"

#include <functional>
#include <memory>
#include <utility>

namespace mrock {

/// A position in a simplex, by the weight of each corner.
using Barycentric = std::array<double, 4>;

/// A cell or a face over which data are integrated: a line, a triangle or a tetrahedron in space.
struct Element {
  int corners = 0;
  std::array<Index, 4> vertices{};
  std::array<Point<3>, 4> points{};
  double share = 1; ///< a half for an inner face, which is listed for both of its cells

  /// Its length, area or volume, times its share.
  [[nodiscard]] double measure() const;

  /// A coordinate that all corners have comes out exactly.
  [[nodiscard]] Point<3> point_at(const Barycentric &weights) const
  {
    Point<3> x = points[0];
    for (int i = 1; i < corners; ++i)
      x = x + weights[i] * (points[i] - points[0]);
    return x;
  }

  [[nodiscard]] Box box() const
  {
    Box box{points[0][0], points[0][1], points[0][2]};
    for (int i = 1; i < corners; ++i)
      for (int d = 0; d < 3; ++d)
        box[d].include(points[i][d]);
    return box;
  }

  template <int dim>
  static Element of(const Mesh<dim> &mesh, std::span<const Index> vertices, double share = 1)
  {
    Element element{.corners = static_cast<int>(vertices.size()), .share = share};
    for (int i = 0; i < element.corners; ++i) {
      element.vertices[i] = vertices[i];
      std::copy_n(mesh.points[vertices[i]].begin(), dim, element.points[i].begin());
    }
    return element;
  }
};

/// Elements that are made when they are asked for, as they would take more memory than the mesh.
struct Elements {
  Index count = 0;
  std::function<Element(Index)> at;
};

inline double Element::measure() const
{
  if (corners == 4)
    return share * Simplex<3>{points}.volume();
  const Point<3> a = points[1] - points[0];
  if (corners == 2)
    return share * norm(a);
  const Point<3> b = points[2] - points[0];
  return share / 2 *
         norm(Point<3>{
             {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}});
}

} // namespace mrock
