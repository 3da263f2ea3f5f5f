#pragma once

#include "model/model.h"

namespace mrock {

/// The search for a steady state starts from zero, like any run that has no Initial value. Where
/// the data of such a species are not valid at zero, as a law in kelvin is not, this gives it the
/// mean of its boundary values at time t instead, or else of the values at which its fluxes vanish.
void choose_first_guess(Species &species, double t);

} // namespace mrock
