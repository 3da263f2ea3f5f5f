#pragma once

#include "mesh/periodic.h"
#include "mesh_io/gmsh/reader.h"
#include "model/mesh_settings.h"

namespace mrock {

/// A mesh that can still be refined: its contacts are not cut yet, nor its periodic sides joined.
struct OpenMesh : ImportedMesh {
  std::vector<bool> is_contact; ///< for each label of faces
  std::vector<SidePair> sides;

  /// Does both to it, or to a mesh that has come from it. The cells keep their order.
  template <int dim>
  void close(Mesh<dim> &refined, const MeshSettings &settings) const;
};

/// All but the last steps of build_mesh().
OpenMesh build_open_mesh(const MeshSettings &settings, unsigned processes = 1);

/// The mesh that the settings describe: made or read, scaled, refined and numbered.
/// Throws InputError, also if these processes could not hold its species.
ImportedMesh build_mesh(const MeshSettings &settings, unsigned processes = 1);

} // namespace mrock
