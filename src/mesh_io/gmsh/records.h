#pragma once

#include "mesh_io/gmsh/contents.h"
#include "mesh_io/gmsh/element_type.h"

/// What versions 2 and 4 of the format have in common.
namespace mrock::gmsh {

void read_position(Cursor &cursor, Node &node);

/// Reads the dimension of an entity.
int read_dimension(Cursor &cursor);

/// The group that a physical tag stands for. The sign of a tag only reverses an orientation.
int group_number(const Cursor &cursor, int tag);

/// Reads the nodes that end an element's record, and adds the element to the contents.
void finish_element(Cursor &cursor, ElementType type, Element element, Contents &contents);

} // namespace mrock::gmsh
