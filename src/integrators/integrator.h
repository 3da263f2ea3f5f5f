#pragma once

#include "integrators/integrator_settings.h"
#include "integrators/split_system.h"

#include <limits>
#include <memory>
#include <stdexcept>

namespace mrock {

/// A run that cannot go on. The message gives the time, the likely cause and a remedy.
class IntegrationError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// One attempted step.
struct StepReport {
  double time = 0; ///< at its end
  double step_size = 0;
  unsigned s = 0; ///< zero in an implicit step
  unsigned m = 0; ///< zero in a single-rate step, like eta
  double eta = 0;
  double error = 0;           ///< the scheme's estimate, in units of the tolerance
  double averaging_error = 0; ///< in the same units, where it is controlled
  bool accepted = false;
};

/// The work of a run so far.
struct Statistics {
  std::size_t steps = 0; ///< accepted
  std::size_t rejected_steps = 0;
  std::size_t multirate_steps = 0; ///< accepted
  std::size_t slow_evaluations = 0;
  std::size_t fast_evaluations = 0;
  std::size_t radius_evaluations = 0;
  unsigned max_outer_stages = 0;
  unsigned max_inner_stages = 0;
  SpectralRadii largest_radii;
  double largest_relative_error = 0; ///< of ROCK2's estimates, over the largest |y| of the run
  double largest_straying = 0;       ///< of the data from a parabola in a step that could not be
                                     ///< shortened, over their range
  Averaging averaging = Averaging::standard;                      ///< the rule in use
  std::array<std::size_t, method_names.size()> steps_by_method{}; ///< accepted, by `Method`
  std::size_t single_precision_steps = 0;                         ///< accepted
  std::size_t linear_iterations = 0; ///< of implicit steps; a direct solve counts as one
};

/// Advances a split system with one of the methods.
///
/// It owns the state and a copy of the settings, and refers to the system. Call run(), or
/// attempt_step() until it has finished(). All processes must make the same calls.
class Integrator {
public:
  /// The system must outlive the integrator. Throws std::invalid_argument for unusable settings,
  /// and for a state whose size is not that of the system.
  Integrator(SplitSystem &system, const IntegratorSettings &settings,
             std::vector<double> initial_state);

  /// Continues the run that archive() has saved, and takes the very steps that it would have taken.
  /// It first loads the system from `saved`, and does none of the work that starts a run: it
  /// neither evaluates the system nor calls begin_step().
  ///
  /// The settings may differ, as in a later end time. If the start, the end and the number of
  /// signals are as they were, the signals are taken to be so too. Throws std::invalid_argument as
  /// the other constructor does, and for an archive that is not loading.
  Integrator(SplitSystem &system, const IntegratorSettings &settings, const Archive &saved);
  ~Integrator();

  /// Attempts one step. An adaptive step does not pass `pause`; a fixed step ignores it.
  /// Throws IntegrationError, and leaves the state at the last accepted step.
  StepReport attempt_step(double pause = std::numeric_limits<double>::infinity());

  /// The same for a caller who wants the solution at some time. An adaptive step passes that only
  /// if it has dense output.
  StepReport attempt_step(double pause, double wanted_time);

  /// Steps to the end time.
  void run();

  [[nodiscard]] bool finished() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] std::span<const double> state() const;
  [[nodiscard]] Statistics statistics() const;

  /// Whether the method can give the solution within a step, so that no pause is needed for that.
  /// In a run that hands over, this tells of the latest step.
  [[nodiscard]] bool has_dense_output() const;

  /// The solution at a time within the step that has just been accepted. Throws
  /// std::invalid_argument for another time, or without dense output.
  [[nodiscard]] std::vector<double> state_at(double t) const;

  /// All that the integrator and its system remember. One that is restored from this takes the very
  /// same steps from then on. Its settings may differ, as in a later end time.
  /// restore() throws std::invalid_argument, and changes nothing, for a state of another size.
  [[nodiscard]] Snapshot snapshot() const;
  void restore(Snapshot snapshot);

  /// Saves what snapshot() holds, and the kind of each field. The unknowns are the field "state".
  /// Throws std::invalid_argument for an archive that is loading.
  void archive(const Archive &archive) const;

  /// Announces that the state or the system is not what the last step left, as after a snapshot has
  /// been edited or carried to another mesh. The next step measures the radii and finds its size
  /// anew, and uses nothing from the steps before. The time and the statistics stay.
  void restart();

  /// The same for a state that is as smooth in time as before, as on another mesh. The next step
  /// keeps its size, and the tolerance its scale.
  void restart_smoothly();

private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
