#pragma once

#include "integrators/roles.h"
#include "integrators/steppers/method.h"

#include <array>

namespace mrock {

/// A diagonally implicit scheme of order three. Its first stage is explicit, the other three share
/// their diagonal gamma, and the last is the result. Gamma makes it L-stable.
///
/// All stages are of second order, as those of RKC2 are. So it too keeps its accuracy under moving
/// data, and takes its estimate and its dense output from a cubic through them.
struct Esdirk {
  double gamma;
  std::array<double, 4> fractions;             ///< the times of the stages
  std::array<std::array<double, 4>, 4> matrix; ///< Butcher's

  Esdirk();
};

/// The family whose TimeStepper takes the steps of this scheme. A plan of the first order makes it
/// take a rough step of Euler's implicit method, with no estimate.
extern const ImplicitFamily esdirk_family;

/// The cost of a step of length tau, in stages of the whole force.
double implicit_step_cost(ImplicitRole &system, double tau);

} // namespace mrock
