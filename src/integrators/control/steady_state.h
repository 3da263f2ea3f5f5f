#pragma once

#include "integrators/control/run.h"

namespace mrock {

/// Takes the run to its end time, and to the state at which the force of that time vanishes. Of
/// several such states it seeks the one that the present state would settle in. Throws
/// IntegrationError.
///
/// It takes steps of Euler's implicit method that grow without bound, and so turn into Newton's
/// method. If the force cannot amplify, there is only one steady state, and it tries the longest
/// step at once.
StepReport reach_steady_state(Run &run);

} // namespace mrock
