#pragma once

#include "mesh_io/gmsh/contents.h"
#include "mesh_io/gmsh/cursor.h"

/// The sections of version 4.1. Nodes and elements come in blocks, one for each entity (a point, a
/// curve, a surface or a volume), and it is the entities that are in physical groups.
namespace mrock::gmsh::version4 {

using Entities = std::map<DimensionAndNumber, Membership>;

void read_entities(Cursor &cursor, Entities &entities, Contents &contents);
void read_partitioned_entities(Cursor &cursor, Entities &entities, Contents &contents);
void read_nodes(Cursor &cursor, std::vector<Node> &nodes);
void read_elements(Cursor &cursor, const Entities &entities, Contents &contents);

} // namespace mrock::gmsh::version4
