#pragma once

#include "input/parameters.h"
#include "simulation/problem.h"

/// What makes a problem the same as that of a checkpoint, as a text for each name.
namespace mrock {

using Identity = std::map<std::string, std::string>;

/// What must be the same for a run to go on from a checkpoint: the entries that define the problem,
/// its split and the columns of its tables, where they are not the defaults, and the mesh.
Identity identity_of(const Parameters &parameters, const Settings &settings,
                     const Problem &problem);

/// Throws InputError, at `origin`, naming the differences.
void require_same_problem(const Identity &stored, const Identity &present, const Origin &origin);

} // namespace mrock
