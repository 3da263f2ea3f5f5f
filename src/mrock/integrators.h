#pragma once

// The public interface of mrock::integrators: Integrator and its settings, SplitSystem, OdeSystem.

#include "integrators/integrator.h"
#include "integrators/ode_system.h"
