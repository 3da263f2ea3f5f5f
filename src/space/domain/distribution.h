#pragma once

#include "space/domain/domain.h"

namespace mrock {

/// Sends each process its part of a mesh. Only the first needs the mesh and its owners, so no other
/// ever holds more than its part. All processes must call this.
///
/// The `numbers` of the domain count the vertices line by line, so they depend on the points alone.
Domain distribute(AnyMesh whole, const std::vector<int> &owners, const Communicator &processes);

} // namespace mrock
