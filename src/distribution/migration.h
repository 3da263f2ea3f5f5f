#pragma once

#include "distribution/mesh_share.h"
#include "space/domain/domain.h"

namespace mrock {

/// Sends each cell to the process that `rank_of` names. The vertices of a new share are in the
/// order of their numbers, which may here be any that tell them apart. Collective.
MeshShare deal_cells(MeshShare share, const std::function<int(Index cell)> &rank_of,
                     const Communicator &processes);

/// The domains in which each process owns a range of numbers, and so a slab of the mesh. They serve
/// to find a better partition. A process that is alone keeps its mesh as it is. Collective.
Domain slabs_of(MeshShare share, const Communicator &processes);

/// Gives each row to a new owner, which orders its rows for the sweeps. Collective.
Domain hand_over(Domain domain, std::vector<int> owners);

} // namespace mrock
