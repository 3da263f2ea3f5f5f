#pragma once

#include "integrators/roles.h"
#include "integrators/steppers/method.h"

namespace mrock {

/// The implicit steps of a run: backward differentiation formulas of orders two to five, with a
/// variable step. They solve one system in a step.
///
/// Esdirk takes the steps for which they have no history: the first after a jump or a kink, where a
/// start from the first order would take dozens, and all fixed steps.
extern const ImplicitFamily bdf_family;

/// The cost of a step of length tau, in stages of the whole force.
double implicit_step_cost(ImplicitRole &system, double tau);

} // namespace mrock
