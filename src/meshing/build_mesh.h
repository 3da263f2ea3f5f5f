#pragma once

#include "base/limits.h"
#include "mesh/other_parts.h"
#include "mesh/periodic.h"
#include "mesh_io/gmsh/reader.h"
#include "model/mesh_settings.h"

namespace mrock {

/// A mesh that can still be refined: its contacts are not cut yet, nor its periodic sides joined.
struct OpenMesh : ImportedMesh {
  std::vector<bool> is_contact; ///< for each label of faces
  std::vector<SidePair> sides;

  /// These throw InputError. With `others`, this is one part of the mesh.
  void refine_globally(const MeshSettings &settings, const limits::Load &load,
                       OtherParts *others = nullptr);
  void refine_locally(const MeshSettings &settings, const limits::Load &load,
                      OtherParts *others = nullptr);

  /// Cuts and joins a mesh that has come from this one. The cells keep their order.
  template <int dim>
  void close(Mesh<dim> &refined, const MeshSettings &settings) const;

  /// The last steps of build_mesh().
  [[nodiscard]] ImportedMesh finish(const MeshSettings &settings) &&;
};

/// The first steps of build_mesh(): the mesh is made or read, and scaled. Of a shape it is the part
/// that has been dealt, with the cells of its global refinements.
OpenMesh build_coarse_mesh(const MeshSettings &settings, const limits::Load &load,
                           const Dealing &dealing = {});

/// All but the last steps of build_mesh().
OpenMesh build_open_mesh(const MeshSettings &settings);

/// The mesh that the settings describe: made or read, scaled, refined and numbered.
/// Throws InputError, also if the memory could not hold its species.
ImportedMesh build_mesh(const MeshSettings &settings);

} // namespace mrock
