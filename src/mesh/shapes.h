#pragma once

#include "mesh/mesh.h"

namespace mrock {

enum class Shape { square, lshape, cube, fichera, line };

constexpr int dimension(Shape shape)
{
  if (shape == Shape::line)
    return 1;
  return shape == Shape::square || shape == Shape::lshape ? 2 : 3;
}

constexpr bool has_notch(Shape shape)
{
  return shape == Shape::lshape || shape == Shape::fichera;
}

/// Deals out a list of things, in runs that go to the parts in turn.
struct Dealing {
  unsigned part = 0;
  unsigned parts = 1;
  unsigned runs_each = 1;

  [[nodiscard]] unsigned part_of(std::size_t k, std::size_t count) const
  {
    return k * std::min(count, std::size_t{parts} * runs_each) / count % parts;
  }
};

/// A built-in shape on a grid of boxes, each split into the dim! simplices that share its diagonal
/// (Kuhn's triangulation). A shape with a notch needs even counts. A part has whole lines of boxes.
template <int dim>
Mesh<dim> make_shape(Shape shape, const std::array<double, 3> &extent,
                     const std::array<unsigned, 3> &cells_per_side, const Dealing &dealing = {});

/// The line with these vertices, which ascend.
Mesh<1> line_through(std::span<const double> points);

} // namespace mrock
