#pragma once

#include "input/parameters.h"
#include "simulation/problem.h"

/// The way between a run on any number of processes and its checkpoint.
namespace mrock {

using Identity = std::map<std::string, std::string>;

/// What must be the same for a run to go on from a checkpoint: the entries that define the problem,
/// its split and the columns of its tables, where they are not the defaults, and the mesh.
Identity identity_of(const Parameters &parameters, const Settings &settings,
                     const Problem &problem);

/// Throws InputError, at `origin`, naming the differences.
void require_same_problem(const Identity &stored, const Identity &present, const Origin &origin);

/// Puts together each field from the unknowns of all processes.
Snapshot gathered(Snapshot local, const Problem &problem, const Communicator &processes);

/// Keeps this process's unknowns of each field. Throws InputError for a field of another size.
Snapshot scattered(Snapshot whole, const Problem &problem, const Communicator &processes,
                   const Origin &origin);

} // namespace mrock
