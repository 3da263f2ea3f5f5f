#pragma once

#include "mesh_io/gmsh/reader.h"
#include "model/mesh_settings.h"

namespace mrock {

/// The mesh that the settings describe: made or read, scaled, refined and numbered.
/// Throws InputError, also if these processes could not hold its species.
ImportedMesh build_mesh(const MeshSettings &settings, unsigned processes = 1);

} // namespace mrock
