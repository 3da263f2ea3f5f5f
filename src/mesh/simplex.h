#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace mrock {

/// deal.II has such a type, but its headers would add ten seconds to every file that names one.
template <int dim>
struct Point : std::array<double, dim> {
  friend Point operator+(Point a, const Point &b)
  {
    for (int d = 0; d < dim; ++d)
      a[d] += b[d];
    return a;
  }

  friend Point operator*(double factor, Point a)
  {
    for (int d = 0; d < dim; ++d)
      a[d] *= factor;
    return a;
  }

  friend Point operator-(const Point &a, const Point &b) { return a + -1 * b; }

  friend double dot(const Point &a, const Point &b)
  {
    double sum = 0;
    for (int d = 0; d < dim; ++d)
      sum += a[d] * b[d];
    return sum;
  }

  friend double norm(const Point &a) { return std::sqrt(dot(a, a)); }
};

inline Point<3> cross(const Point<3> &a, const Point<3> &b)
{
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

/// The geometry of a line, a triangle or a tetrahedron.
template <int dim>
struct Simplex {
  static constexpr double factorial = dim == 3 ? 6 : dim;

  std::array<Point<dim>, dim + 1> corners;

  template <typename Points, typename Vertices>
  static Simplex of(const Points &points, const Vertices &vertices)
  {
    Simplex simplex;
    for (int i = 0; i <= dim; ++i)
      simplex.corners[i] = points[vertices[i]];
    return simplex;
  }

  [[nodiscard]] Point<dim> centre() const
  {
    Point<dim> sum{};
    for (const auto &corner : corners)
      sum = sum + corner;
    return 1.0 / (dim + 1) * sum;
  }

  /// The longest edge.
  [[nodiscard]] double diameter() const
  {
    double square = 0;
    for (int i = 1; i <= dim; ++i)
      for (int j = 0; j < i; ++j)
        square = std::max(square, dot(corners[i] - corners[j], corners[i] - corners[j]));
    return std::sqrt(square);
  }

  /// The gradient of the hat function of corner i is normals[i] / determinant.
  struct Frame {
    std::array<Point<dim>, dim + 1> normals;
    double determinant; ///< dim! times the signed volume
  };

  [[nodiscard]] Frame frame() const
  {
    std::array<Point<dim>, dim> edges;
    for (int i = 0; i < dim; ++i)
      edges[i] = corners[i + 1] - corners[0];
    Frame frame{};
    for (int i = 0; i < dim; ++i) {
      [[maybe_unused]] const auto &a = edges[(i + 1) % dim];
      [[maybe_unused]] const auto &b = edges[(i + 2) % dim];
      auto &normal = frame.normals[i + 1];
      if constexpr (dim == 1)
        normal = {{1}};
      else if constexpr (dim == 2)
        normal = (i == 0 ? 1 : -1) * Point<2>{{a[1], -a[0]}};
      else
        normal = cross(a, b);
      frame.normals[0] = frame.normals[0] - normal;
    }
    frame.determinant = dot(edges[0], frame.normals[1]);
    return frame;
  }

  [[nodiscard]] double signed_volume() const { return frame().determinant / factorial; }
  [[nodiscard]] double volume() const { return std::abs(signed_volume()); }

  /// The measure of the face opposite corner i.
  [[nodiscard]] double face_area(int i) const { return norm(frame().normals[i]) * dim / factorial; }

  /// The inradius over the diameter, scaled so that a regular simplex has 1 and a flat one 0.
  [[nodiscard]] double quality() const
  {
    const auto [normals, determinant] = frame();
    double surface = 0;
    for (const auto &normal : normals)
      surface += norm(normal);
    return std::sqrt(2.0 * dim * (dim + 1)) * std::abs(determinant) / surface / diameter();
  }

  /// The values of the hat functions at x. All are at least zero inside the simplex.
  [[nodiscard]] std::array<double, dim + 1> barycentric(const Point<dim> &x) const
  {
    const auto [normals, determinant] = frame();
    std::array<double, dim + 1> weights{};
    for (int i = 0; i <= dim; ++i)
      weights[i] = dot(normals[i], x - corners[(i + 1) % (dim + 1)]) / determinant;
    return weights;
  }
};

} // namespace mrock
