#pragma once

#include "formulas/enclosure.h"
#include "mesh/mesh.h"

#include <functional>
#include <memory>
#include <utility>

namespace mrock {

/// A position in a simplex, by the weight of each corner.
using Barycentric = std::array<double, 4>;

/// A cell or a face over which data are integrated: a simplex in space. It holds copies of its
/// corners with three coordinates each, so the quadrature need not know the dimension of the mesh.
struct Element {
  int corners = 0;
  std::array<Index, 4> vertices{};
  std::array<Point<3>, 4> points{};
  double share = 1; ///< a half for an inner face, which is listed for both of its cells

  Coordinates coordinates = Coordinates::cartesian;

  /// The length, area or volume of what it stands for, times its share.
  [[nodiscard]] double measure() const
  {
    return own_measure() * swept_mean(coordinates, points, corners);
  }
  [[nodiscard]] double own_measure() const;

  /// The part of that measure which belongs to each corner.
  [[nodiscard]] Barycentric corner_shares() const
  {
    Barycentric shares = swept_shares(coordinates, points, corners);
    const double mean = swept_mean(coordinates, points, corners);
    for (double &part : shares)
      part /= mean;
    return shares;
  }

  /// A coordinate that all corners have comes out exactly.
  [[nodiscard]] Point<3> point_at(const Barycentric &weights) const
  {
    Point<3> x = points[0];
    for (int i = 1; i < corners; ++i)
      x = x + weights[i] * (points[i] - points[0]);
    return x;
  }

  [[nodiscard]] VariableBox box() const
  {
    VariableBox box{points[0][0], points[0][1], points[0][2]};
    for (int i = 1; i < corners; ++i)
      for (int d = 0; d < 3; ++d)
        box[d].include(points[i][d]);
    return box;
  }

  /// The element on these vertices, placed where the mesh has them.
  template <int dim>
  static Element of(const Mesh<dim> &mesh, std::span<const Index> vertices, double share = 1)
  {
    Element element{.corners = static_cast<int>(vertices.size()),
                    .share = share,
                    .coordinates = mesh.coordinates};
    for (int i = 0; i < std::min(element.corners, dim + 1); ++i) {
      element.vertices[i] = vertices[i];
      std::copy_n(mesh.points[vertices[i]].begin(), dim, element.points[i].begin());
    }
    return element;
  }

  /// The element on some corners of a cell, placed where that cell has them. On a periodic mesh
  /// that may be the far side from their vertices.
  template <int dim>
  static Element in(const Mesh<dim> &mesh, const Cell<dim> &cell, std::span<const Index> vertices,
                    double share = 1)
  {
    Element element = of(mesh, vertices, share);
    if (cell.wrapped == 0)
      return element;
    for (int k = 0; k <= dim; ++k)
      if (const auto found = std::ranges::find(vertices, cell.vertices[k]); found != vertices.end())
        std::ranges::copy(mesh.simplex(cell).corners[k],
                          element.points[found - vertices.begin()].begin());
    return element;
  }
};

/// Elements that are made when they are asked for, as they would take more memory than the mesh.
struct Elements {
  Index count = 0;
  std::function<Element(Index)> at;
};

inline double Element::own_measure() const
{
  if (corners == 1)
    return share;
  if (corners == 4)
    return share * Simplex<3>{points}.volume();
  const Point<3> a = points[1] - points[0];
  if (corners == 2)
    return share * norm(a);
  return share / 2 * norm(cross(a, points[2] - points[0]));
}

} // namespace mrock
