#pragma once

#include "mesh_io/gmsh/contents.h"

namespace mrock::gmsh {

/// Gives notices of what is missing because of the way in which Gmsh saves physical groups: once
/// there is one, it saves only what is in a group. The cells have the dimension `dim`, and
/// `stray_faces` elements of a group are no face of any of them.
void explain_omissions(const Contents &contents, int dim, std::size_t stray_faces,
                       std::vector<std::string> &notices);

} // namespace mrock::gmsh
