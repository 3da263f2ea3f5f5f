#pragma once

#include "system/mesh_system.h"

namespace mrock {

/// Predicts the seconds that a step of any size takes on one core, for a system with these
/// settings. Another method than theirs counts with the default split and solvers.
std::function<double(double tau)> step_seconds(MeshSystem &system, SolverOptions options,
                                               IntegratorSettings time, Method method);

} // namespace mrock
