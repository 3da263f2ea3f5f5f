#pragma once

#include "mesh_io/gmsh/contents.h"
#include "mesh_io/gmsh/cursor.h"

/// The sections of versions 2.0 to 2.2, where each element carries the tag of one physical group.
namespace mrock::gmsh::version2 {

/// Reads $Nodes or $ParametricNodes.
void read_nodes(Cursor &cursor, std::vector<Node> &nodes);

void read_elements(Cursor &cursor, Contents &contents);

} // namespace mrock::gmsh::version2
