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

/// It has no stage count, so its plans have s = 0. One of the first order is a step of Euler's
/// implicit method.
class EsdirkScheme final : public Scheme {
public:
  [[nodiscard]] unsigned fewest_stages() const override { return 0; }
  [[nodiscard]] double stability_length(unsigned /*s*/) const override
  {
    return std::numeric_limits<double>::infinity();
  }
  [[nodiscard]] unsigned stages_for(double /*length*/) const override { return 0; }
  void take(StepWork &work) const override;

  [[nodiscard]] unsigned estimate_order() const override { return 3; }
  [[nodiscard]] double natural_change(double tolerance) const override;
  [[nodiscard]] double rounding(unsigned /*s*/) const override
  {
    return 100 * std::numeric_limits<double>::epsilon();
  }
  [[nodiscard]] bool has_dense_output() const override { return true; }
};

/// The cost of such a step, in stages of the whole force.
double implicit_step_cost(ImplicitRole &system, double tau);

/// Whether the step had better be the longest one, halved a few times, so that it finds its
/// factors.
bool favours_lasting_steps(ImplicitRole &system, double tau);

} // namespace mrock
