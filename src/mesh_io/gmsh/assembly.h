#pragma once

#include "mesh_io/gmsh/contents.h"

namespace mrock::gmsh {

/// Makes a mesh whose cells are the simplices of dimension dim, in the order of the file. Throws
/// InputError if one is flat, or if they do not fit together.
template <int dim>
Mesh<dim> assemble(const File &file, Contents contents, std::vector<std::string> &notices);

} // namespace mrock::gmsh
