#pragma once

#include "integrators/control/averaging_choice.h"
#include "integrators/control/method_choice.h"
#include "integrators/control/planner.h"
#include "integrators/control/radius_forecast.h"
#include "integrators/control/signal_watch.h"
#include "integrators/integrator.h"
#include "integrators/numerics/schedule.h"
#include "integrators/numerics/state_scale.h"

namespace mrock {

/// A step that has been taken, and is not yet accepted.
struct Trial {
  Interval interval;
  StepPlan plan;
  bool is_single_precision = false;
  Extents extents; ///< of its result
  Extent extent;   ///< of its result, over all components
  Tolerances tolerance;
  StepReport report;
  SpectralRadii radii; ///< at its end, once the data have been judged
  SideSpectra side;    ///< at its end too

  [[nodiscard]] bool is_finite() const { return std::isfinite(extent.change); }
};

/// Where a run stands, with the tools that move it on. The pace and the judges work on this.
///
/// The Integrator owns it, and it owns all but the system. Its members refer to each other, so it
/// cannot be copied. It begins with start(), or by loading an archive. The order of calls is then
///
///   restart()             at the beginning, and after each stop time
///   choose_averaging()    before each attempt
///   choose_method()       as the pace proposes a step
///   stable_part()         of that step
///   take()                which makes the Trial
///   accept() or reject()  as the judges decide
struct Run {
  Run(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> initial_state);

  SplitSystem &system;
  const IntegratorSettings settings;
  double origin; ///< of all times in here; see follow_with_origin()
  Schedule schedule;
  Steppers steppers;
  Planner planner;
  MethodChoice choice;
  RadiusForecast radii;
  AveragingChoice averaging;
  StateScale scale;
  SignalWatch signals;

  std::array<double, 2> max_eta{HUGE_VAL, HUGE_VAL}; ///< by the order of the averaged force

  double t;
  std::vector<double> y;
  StepResult result;       ///< of the latest attempt
  Evaluations evaluations; ///< for steps and their control, but not for radii
  Statistics statistics;   ///< without the counts that the tools keep

  [[nodiscard]] double clock_time() const { return origin + t; }
  [[nodiscard]] double time_left() const { return settings.end_time - origin - t; }
  [[nodiscard]] Interval step_to(double end) const { return {t, end, origin}; }
  [[nodiscard]] double duration() const { return settings.end_time - settings.start_time; }
  [[nodiscard]] std::size_t attempts() const
  {
    return statistics.steps + statistics.rejected_steps;
  }

  [[nodiscard]] Extents extents_of(std::span<const double> before,
                                   std::span<const double> state) const
  {
    return Extents::of(system, scale.components.size(), before, state);
  }

  /// A step that rounding leaves its size.
  [[nodiscard]] double short_step() const;

  /// No run takes a shorter one. Even an origin at the present time would not resolve many such.
  [[nodiscard]] double shortest_step() const
  {
    return Schedule::resolution * Schedule::resolution * std::abs(clock_time());
  }

  /// Times count from zero, or from the start if that is far from zero. But while the steps are
  /// nearly lost in the rounding of the time, as in an ignition, they count from where that began.
  void follow_with_origin(double step);

  /// The longest step that the settings allow, and that the stage cap does.
  [[nodiscard]] double max_step() const;
  [[nodiscard]] double max_stable_step() const
  {
    return choice.is_implicit() ? HUGE_VAL : planner.largest_step(radii.expected());
  }

  /// The longest step that could come next.
  [[nodiscard]] Interval window() const;

  /// Does the work that a new run needs once, and one that is loaded from an archive does not.
  void start();

  /// Drops what the tools have learnt from earlier steps. restart() must follow before a step.
  void forget_history();

  /// Measures the state and the radii anew. Throws IntegrationError if the data are not valid.
  /// It looks at the data no farther than `latest_end` on the clock.
  void restart(double latest_end);

  /// Settles the averaged forces for the steps to come, within the bounds on their eta.
  void choose_averaging();

  /// See MethodChoice::revise().
  double choose_method(double proposal);

  /// The part of the interval that the stage cap allows, once the averaged force has been measured.
  [[nodiscard]] Interval stable_part(Interval interval);

  /// Sets `force` to f(time, state), and counts that evaluation.
  void evaluate(double time, std::span<const double> state, std::span<double> force)
  {
    evaluate_force(system, time, state, force, evaluations);
  }

  /// Attempts a step from y, leaves its outcome in `result`, and counts its evaluations.
  void attempt(const StepPlan &plan, const Interval &interval, const StepOptions &options);

  /// Plans and attempts the step across an interval from stable_part(), and measures its error.
  Trial take(const Interval &interval);

  /// Moves on to the end of the latest trial.
  void accept(const Trial &trial);

  /// Drops the latest trial.
  void reject();

  /// Saves or loads all but the system.
  void archive(const Archive &archive);

  [[nodiscard]] StepOptions options_for(const StepPlan &plan) const;

  /// Raises the largest radii in the statistics to these.
  void record(const SpectralRadii &met);

private:
  void set_origin(double new_origin);
  [[nodiscard]] StepPlan plan_for(const Interval &interval) const;
};

} // namespace mrock
