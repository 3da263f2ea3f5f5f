#pragma once

#include "model/solver_options.h"
#include "space/assembly/assembler.h"
#include "space/domain/domain.h"

namespace mrock {

/// Settles `auto` for a mesh whose cells the processes share. That is deal.II for a small run of
/// the method as published, whose point is not speed. All processes must call this.
Assembly assembly_for(Assembly wanted, bool is_published, const AnyMesh &mesh,
                      const Communicator &processes);

/// Its stiffness is that of all conductors, the links too. The domain must outlive it.
std::unique_ptr<Assembler> make_assembler(Assembly kind, const Domain &domain);

} // namespace mrock
