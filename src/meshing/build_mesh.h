#pragma once

#include "mesh_io/gmsh/reader.h"
#include "model/mesh_settings.h"

namespace mrock {

/// The mesh that the settings describe: made or read, scaled, refined and numbered.
/// Throws InputError.
ImportedMesh build_mesh(const MeshSettings &settings);

} // namespace mrock
