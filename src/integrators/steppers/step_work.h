#pragma once

#include "integrators/numerics/interval.h"
#include "integrators/numerics/state_scale.h"
#include "integrators/steppers/averaged_force.h"
#include "integrators/steppers/interpolant.h"
#include "integrators/steppers/newton.h"

namespace mrock {

/// How the stages of a step are held, and for what accuracy.
struct StepOptions {
  bool in_increments = false; ///< which the system must allow
  bool in_single_precision = false;
  bool is_fixed = false;
  double longest_step = 1; ///< of the run
  Tolerances tolerance = {{{0, IntegratorSettings().relative_tolerance}}};
  double transient = 0; ///< see SwitchWatch
};

/// What a scheme takes a step with, and where it leaves the outcome. Its vectors last from step to
/// step.
struct StepWork {
  explicit StepWork(SplitSystem &system) : system(system), averaged_force(system), newton(system) {}

  SplitSystem &system;
  AveragedForce averaged_force;
  Newton newton;
  RecurrenceRunner runner;

  StepPlan plan;
  Interval interval;
  StepOptions options;
  std::span<const double> y;

  std::vector<double> result, error;
  bool has_converged = true;   ///< or else the result is NaN
  std::vector<double> weights; ///< of the force of each stage, in its integral over the step
  Interpolant interpolant;
  std::array<std::vector<double>, 4> spare;

  /// Takes the stages of a recurrence, with f or with the averaged force as the plan says. If they
  /// hold increments, so does the result until add_origin().
  void run(const Recurrence &recurrence);
  void add_origin();

  /// Takes these stages, whose weights start at `first`.
  void take(StageSequence sequence, std::size_t first = 0);
};

} // namespace mrock
