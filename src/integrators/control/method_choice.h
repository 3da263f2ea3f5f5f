#pragma once

#include "integrators/control/planner.h"
#include "integrators/control/steppers.h"
#include "integrators/integrator_settings.h"

namespace mrock {

/// Settles whether the next step is implicit, by the work that each kind takes for a unit of time.
///
/// For the kind in use that work is counted, with rejected steps. For the other it is predicted,
/// and a switch is on trial for some steps: if they cost more than those before, the run goes back.
/// Each trial that contradicts the prediction makes the next one wait longer, so that trials take a
/// small share of the run. Explicit steps may also be held back by what no prediction sees, such as
/// a fast reaction, so a run tries implicit ones from time to time whenever they could win at all.
///
/// Nothing that is timed enters, so every run makes the same choice. The Run owns this, and all
/// that it refers to. Each attempt begins with revise(), and ends with count().
class MethodChoice {
public:
  MethodChoice(SplitSystem &system, const IntegratorSettings &settings, const Planner &planner,
               const Steppers &steppers);

  [[nodiscard]] bool may_be_implicit() const { return steppers_.has_implicit(); }
  [[nodiscard]] bool is_implicit() const { return is_implicit_; }
  [[nodiscard]] double natural_change() const { return natural_change_of(is_implicit_); }

  /// Chooses for a step of the present kind that its error would allow to be `proposal` long.
  /// Returns the factor by which the chosen kind changes that.
  double revise(double proposal, double longest, const SpectralRadii &radii);

  /// Takes note of an attempt that has cost this many stages, and has moved the run on this far.
  void count(double cost, double progress);
  /// Takes note of a step, which the data may have cut short of the length that was wanted.
  void accept(double length, double wanted);
  void restart() { limit_ = HUGE_VAL; }

  /// After an implicit step has not converged. Where the force jumps, explicit steps take over for
  /// a while, since they can slide along the jump. Returns whether they do.
  bool fall_back();

  void archive(const Archive &archive);

private:
  /// What has been counted since the latest switch. The first two fade with each attempt.
  struct Work {
    double cost = 0;
    double progress = 0;
    double total = 0;
    unsigned attempts = 0;

    [[nodiscard]] double rate() const { return cost / progress; }
  };

  [[nodiscard]] bool chooses() const;
  [[nodiscard]] double natural_change_of(bool is_implicit) const;
  /// The cost of a step of this kind, and what counts against that kind in a comparison.
  [[nodiscard]] double step_cost(bool is_implicit, double tau, const SpectralRadii &radii) const;
  [[nodiscard]] double handicap(bool is_implicit) const;

  /// Each returns the factor of revise().
  double end_trial(double proposal);
  double consider_a_switch(double proposal, double longest, const SpectralRadii &radii);
  void switch_kind();

  SplitSystem &system_;
  const IntegratorSettings &settings_;
  const Planner &planner_;
  const Steppers &steppers_;
  bool is_implicit_;
  double limit_ = HUGE_VAL; ///< that the data have put on the latest step
  Work work_;
  double work_of_the_run_ = 0;
  double rate_to_beat_ = 0; ///< in a trial, and else zero
  double step_left_behind_ = 0;
  bool is_predicted_ = false; ///< the switch that is on trial
  unsigned surprises_ = 0;    ///< trials that have contradicted the prediction
  unsigned idle_trials_ = 0;  ///< those that were not predicted to win, and have not
  unsigned explicit_steps_left_ = 0;
  unsigned next_pause_ = 0; ///< of the implicit steps, in explicit ones
};

} // namespace mrock
