#pragma once

#include "mesh/simplex.h"

namespace mrock {

/// The relative error of a coordinate that was written with 16 digits, with some room.
inline constexpr double coordinate_rounding = 2e-15;

/// A box whose sides are parallel to the axes.
template <int dim>
struct Box {
  Point<dim> low;
  Point<dim> high;

  template <typename Points>
  static Box around(const Points &points)
  {
    Box box{points.front(), points.front()};
    for (const Point<dim> &point : points)
      box.include(point);
    return box;
  }

  void include(const Point<dim> &point)
  {
    for (int d = 0; d < dim; ++d) {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  }

  [[nodiscard]] Box widened(double margin) const
  {
    Box box = *this;
    for (int d = 0; d < dim; ++d) {
      box.low[d] -= margin;
      box.high[d] += margin;
    }
    return box;
  }

  [[nodiscard]] bool meets(const Box &other) const
  {
    for (int d = 0; d < dim; ++d)
      if (high[d] < other.low[d] || other.high[d] < low[d])
        return false;
    return true;
  }

  /// The longest side.
  [[nodiscard]] double size() const
  {
    const Point<dim> sides = high - low;
    return *std::max_element(sides.begin(), sides.end());
  }

  /// The largest magnitude of a coordinate.
  [[nodiscard]] double reach() const
  {
    return std::max(-*std::min_element(low.begin(), low.end()),
                    *std::max_element(high.begin(), high.end()));
  }

  /// Maps the box into the unit cube, without distortion.
  [[nodiscard]] Point<dim> to_unit(const Point<dim> &point) const
  {
    return 1 / size() * (point - low);
  }
};

} // namespace mrock
