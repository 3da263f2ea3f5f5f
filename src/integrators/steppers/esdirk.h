#pragma once

#include "integrators/roles.h"
#include "integrators/steppers/interpolant.h"
#include "integrators/steppers/method.h"
#include "integrators/steppers/newton.h"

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

/// See mrock::natural_change().
double esdirk_natural_change(double tolerance);

/// Takes the steps of that scheme. A plan of the first order makes it take a rough step of Euler's
/// implicit method, with no estimate. It owns the Newton solver and the stages, and remembers
/// nothing from one step to the next: the system keeps the Jacobian and its factors.
class EsdirkStepper final : public TimeStepper {
public:
  explicit EsdirkStepper(SplitSystem &system) : TimeStepper(system), newton_(system) {}

  [[nodiscard]] unsigned estimate_order() const override { return 3; }
  [[nodiscard]] double cost(const StepPlan &plan, double tau) const override;
  [[nodiscard]] std::optional<double> preferred_step(double wanted, double longest) const override;
  [[nodiscard]] std::vector<double> interpolate(double c, std::span<const double> start,
                                                std::span<const double> end) const override
  {
    return interpolant_.at(c, start, end);
  }

  void take_step(const StepRequest &request, StepResult &result) override;

private:
  /// Both leave the increment of the step in result.y, and return whether Newton has converged.
  bool take_stages(const StepRequest &request, StepResult &result);
  bool take_euler_step(const StepRequest &request, StepResult &result);

  Newton newton_;
  Interpolant interpolant_;                    ///< holds the increments of the two inner stages
  std::array<std::vector<double>, 4> changes_; ///< tau times the force of each stage
  std::vector<double> known_, residual_;
};

} // namespace mrock
