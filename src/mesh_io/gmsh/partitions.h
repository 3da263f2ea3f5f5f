#pragma once

#include "mesh_io/gmsh/contents.h"

/// What `gmsh -part` does to a file. mrock partitions a mesh itself, so it wants the whole.
namespace mrock::gmsh {

/// With Mesh.PartitionOldStyleMsh2 = 0, each partition's share of a group is a group of its own,
/// and so is each cut. This gives the shares back to their groups, and takes the cuts out of all.
void restore_groups(Contents &contents);

/// Throws InputError if a file of version 2 is one piece of a split mesh, and gives a notice if it
/// may be. Its cells have the dimension `dim`.
void check_whole(const File &file, const Contents &contents, int dim,
                 std::vector<std::string> &notices);

/// The message for one piece of a mesh that has `how_many` partitions.
std::string refusal_of_piece(std::string_view how_many);

} // namespace mrock::gmsh
