#pragma once

#include "mesh/gmsh/cursor.h"

namespace mrock::gmsh {

/// The value of a simplex is its dimension.
enum class Shape { point, line, triangle, tetrahedron, quadrilateral };

struct ElementType {
  Shape shape;
  int nodes; ///< the corners come first
};

/// Reads Gmsh's number for a type of element. Fails on solids other than tetrahedra. Quadrilaterals
/// pass, since they need not be cells.
ElementType read_element_type(Cursor &cursor);

/// The message for a mesh that has `shapes` among its cells.
std::string refusal_of_shapes(std::string_view shapes);

} // namespace mrock::gmsh
