#pragma once

#include "integrators/steppers/averaged_force.h"
#include "integrators/steppers/interpolant.h"
#include "integrators/steppers/time_stepper.h"

namespace mrock {

/// What a Scheme takes one step with, and where it leaves the outcome. It owns nothing: the
/// StabilizedStepper makes one for each step, from its own vectors and those of its caller.
struct StepWork {
  SplitSystem &system;
  const StepPlan &plan;
  const Interval &interval;
  const StepOptions &options;
  std::span<const double> y; ///< at the start

  std::vector<double> &result;
  std::vector<double> &error;
  std::vector<double> &weights; ///< of the force of each stage, in its integral over the step
  Interpolant &interpolant;

  AveragedForce &averaged_force;
  RecurrenceRunner &runner;
  std::array<std::vector<double>, 4> &spare; ///< of any size and content

  bool has_held_increments = false;

  /// Takes the stages of a recurrence, with f or with the averaged force as the plan says. If they
  /// hold increments, so does the result until add_origin().
  void run(const Recurrence &recurrence);
  void add_origin();

  /// Lets a linear system take all the stages by itself, and keep these inner ones. The result is
  /// an increment until add_origin().
  void run_linear(const ScaledRecurrence &method, std::vector<LinearStages::Result> kept);

  /// Takes these stages, whose weights start at `first`.
  void take(StageSequence sequence, std::size_t first = 0);
};

} // namespace mrock
