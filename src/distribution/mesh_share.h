#pragma once

#include "mesh/mesh.h"
#include "mesh/survey.h"
#include "parallel/communicator.h"

namespace mrock {

/// The conductors of a mesh that one process holds, while the vertices have no owners. Each is on
/// one process, which may be the first for them all. All processes know the groups of the mesh.
struct MeshShare {
  AnyMesh mesh;

  /// Of its vertices. They count those of the whole mesh line by line, so they depend on the points
  /// alone.
  std::vector<GlobalIndex> numbers;
  std::size_t all_vertices = 0;

  /// The share of a mesh that the first process holds. That of the others is ignored. Collective.
  static MeshShare of_first(AnyMesh whole, const Communicator &processes = {});

  /// Those of the whole mesh. Collective.
  [[nodiscard]] MeshTotals totals(const Communicator &processes) const;
};

/// Gives the other processes a mesh like that of the first, with no points and no conductors.
/// Collective.
void describe_to_all(AnyMesh &mesh, const Communicator &processes);

/// Makes the labels of the cells mean the same on all processes, which have the same groups.
/// Collective. Throws InputError if they need too many.
void unify_regions(AnyMesh &mesh, const Communicator &processes);

} // namespace mrock
