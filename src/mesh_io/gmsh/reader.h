#pragma once

#include "mesh/mesh.h"

#include <filesystem>

namespace mrock {

struct ImportedMesh {
  AnyMesh mesh;
  std::vector<std::string> notices; ///< what was changed or left out, a sentence each
};

inline constexpr const char *ignored_periodicity =
    "The mesh's periodicity is ignored, unless Mesh/Periodic names the pairs of boundaries.";

/// Reads a Gmsh mesh in two or three dimensions: format 2.2 or 4.1, text or binary.
/// Throws InputError.
///
/// deal.II 9.4 cannot do this. GridIn::read_msh(stream) throws on binary files, named interior
/// faces, overlapping groups and second-order cells, and silently drops z. Its other overload calls
/// the Gmsh library, which runs script commands that it finds in a mesh file or beside it.
ImportedMesh read_gmsh(const std::filesystem::path &path);

/// Reads a mesh as read_gmsh() does, from the bytes of a file that messages call `name`.
ImportedMesh parse_gmsh(std::string bytes, const std::string &name);

} // namespace mrock
