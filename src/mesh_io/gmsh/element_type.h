#pragma once

#include "mesh_io/gmsh/cursor.h"

#include <algorithm>
#include <array>

namespace mrock::gmsh {

/// The value of a simplex is its dimension.
enum class Shape { point, line, triangle, tetrahedron, quadrilateral, pyramid, prism, hexahedron };

struct ElementType {
  Shape shape;
  int nodes; ///< the corners come first

  [[nodiscard]] int corners() const
  {
    return std::array{1, 2, 3, 4, 4, 5, 6, 8}[static_cast<int>(shape)];
  }
  [[nodiscard]] int dimension() const
  {
    return shape == Shape::quadrilateral ? 2 : std::min(static_cast<int>(shape), 3);
  }
};

/// Reads Gmsh's number for a type of element.
ElementType read_element_type(Cursor &cursor);

} // namespace mrock::gmsh
