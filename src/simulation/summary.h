#pragma once

#include "simulation/simulation.h"

namespace mrock {

/// The radii as the user sees them. A run with no fast part has one, which is reported as both.
SpectralRadii as_reported(SpectralRadii radii, Method method);

/// The work and the results of a simulation so far, with the keys of summary.json but for the
/// seconds. Collective.
Summary summarise(const Simulation &simulation);

} // namespace mrock
