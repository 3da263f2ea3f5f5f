#pragma once

#include "distribution/mesh_share.h"
#include "model/mesh_settings.h"

namespace mrock {

struct BuiltShare {
  MeshShare share;
  std::vector<std::string> notices; ///< on the first process
};

/// This process's share of the mesh that build_mesh() gives.
///
/// Each process makes its own part of a shape, or gets some cells of a file, and refines those. The
/// first process builds all of a mesh that `is_wanted_whole`, that has cells other than simplices,
/// or in which two vertices lie in one place or are joined: those need steps that see all cells.
/// Collective. Throws InputError.
BuiltShare build_share(const MeshSettings &settings, const Communicator &processes,
                       bool is_wanted_whole = false);

} // namespace mrock
