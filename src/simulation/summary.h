#pragma once

#include "output/progress.h"
#include "simulation/simulation.h"

namespace mrock {

/// The radii as the user sees them. A run with no fast part has one, which is reported as both.
SpectralRadii as_reported(SpectralRadii radii, Method method);

/// The work and the results of a simulation so far, with the keys of summary.json but for the
/// seconds. Collective.
Summary summarise(const Simulation &simulation);

/// The same with the seconds of the run, of which `setup` have passed before it began.
Summary summarise(const Simulation &simulation, double setup, const Stopwatch &clock);

} // namespace mrock
