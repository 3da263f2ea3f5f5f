#pragma once

#include "mesh_io/gmsh/cursor.h"

namespace mrock::gmsh {

/// Reads the $MeshFormat section that the cursor has opened.
Format read_format_section(Cursor &cursor);

/// Reads the first $MeshFormat section. If this is not a mesh that can be read, the InputError says
/// what it seems to be instead.
Format read_format(std::string_view name, std::string_view bytes);

} // namespace mrock::gmsh
