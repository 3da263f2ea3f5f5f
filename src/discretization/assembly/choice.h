#pragma once

#include "discretization/assembly/assembler.h"
#include "discretization/domain.h"
#include "input/settings.h"

namespace mrock {

/// Settles `auto` for a mesh that the first process holds. All processes must call this.
Assembly assembly_for(Assembly wanted, const AnyMesh &mesh, const Processes &processes);

/// Its stiffness is that of all conductors, the links too. The domain must outlive it.
std::unique_ptr<Assembler> make_assembler(Assembly kind, const Domain &domain);

} // namespace mrock
