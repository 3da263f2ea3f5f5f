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

/// A built-in shape on a grid of boxes, each split into the dim! simplices that share its diagonal
/// (Kuhn's triangulation). A shape with a notch needs even counts.
template <int dim>
Mesh<dim> make_shape(Shape shape, const std::array<double, 3> &extent,
                     const std::array<unsigned, 3> &cells_per_side);

/// The line with these vertices, which ascend.
Mesh<1> line_through(std::span<const double> points);

} // namespace mrock
