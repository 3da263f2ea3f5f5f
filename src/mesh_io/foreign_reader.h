#pragma once

#include "mesh_io/gmsh/reader.h"

namespace mrock {

/// Whether its extension is that of an Abaqus, Exodus, MED, VTK or Medit file.
bool is_foreign_mesh(const std::filesystem::path &path);

/// Has the Python package mrock.importers turn such a file into Gmsh's format, and reads that. No
/// shell is involved. Throws InputError.
ImportedMesh read_foreign_mesh(const std::filesystem::path &path);

} // namespace mrock
