#pragma once

#include "integrators/numerics/interval.h"
#include "integrators/numerics/state_scale.h"
#include "integrators/split_system.h"
#include "integrators/steppers/evaluations.h"
#include "integrators/steppers/stage_rule.h"

namespace mrock {

/// How the stages of a step are held, and for what accuracy.
struct StepOptions {
  bool in_increments = false; ///< from the start of the step, which the system must allow
  bool in_single_precision = false;
  bool is_fixed = false;   ///< so no error control follows
  double longest_step = 1; ///< of the run
  Tolerances tolerance = {{{0, IntegratorSettings().relative_tolerance}}};
  double transient = 0; ///< see SwitchWatch
};

/// The step that a TimeStepper is asked to attempt.
struct StepRequest {
  StepPlan plan;
  Interval interval;
  std::span<double> y; ///< at the start; an attempt changes only its prescribed unknowns
  StepOptions options = {};
};

/// What an attempt leaves. The caller owns it and passes it in again, so that its vectors last.
struct StepResult {
  std::vector<double> y;     ///< at the end of the step; the caller may take it by a swap
  std::vector<double> error; ///< the local estimate; zero for a method that has none
  bool has_converged = true; ///< or else y is NaN

  std::vector<double> weights;    ///< of the force of each stage, in its integral over the step
  std::span<const double> defect; ///< see AveragedForce; empty unless the step is multirate
  std::vector<double> earlier_weights; ///< as in AcceptedStep, like the next
  std::span<const double> residual;
  double cost = 0; ///< as TimeStepper::cost() predicts it, for the work that it has really taken
  double rounding = 0;     ///< in the estimate, as a multiple of the largest |y|
  Evaluations evaluations; ///< that this attempt has made
};

/// A family of methods that takes single steps, of the sizes that its caller chooses.
///
/// It owns its work vectors and whatever it remembers of earlier steps. The system must outlive it.
/// The caller owns the state and controls the error. The order of calls is
///
///   restart(), and then any number of: attempt(), followed by accept() or reject().
///
/// Only those two may change what it remembers, because the caller also makes attempts that merely
/// look ahead, with a first-order plan, and follows them with neither. All processes must make the
/// same calls. A one-step method remembers nothing, and keeps the defaults of these hooks.
class TimeStepper {
public:
  explicit TimeStepper(SplitSystem &system) : system_(system) {}
  TimeStepper(const TimeStepper &) = delete;
  TimeStepper &operator=(const TimeStepper &) = delete;
  virtual ~TimeStepper() = default;

  /// Takes a step, between the system's begin_step() and end_step().
  void attempt(const StepRequest &request, StepResult &result)
  {
    result.y.resize(request.y.size());
    result.error.resize(request.y.size());
    result.has_converged = true;
    result.defect = result.residual = {};
    result.earlier_weights.clear();
    const double begin = request.interval.at(0);
    const double end = request.interval.at(1);
    system_.begin_step(begin, end, request.y);
    take_step(request, result);
    system_.end_step(begin, end, request.y, result.y, result.error);
  }

  /// The latest attempt is kept. The system may have made small corrections to its result.
  virtual void accept(const StepResult & /*result*/) {}

  /// The latest attempt is dropped, and another from the same time follows.
  virtual void reject() {}

  /// Forgets the earlier steps, since the next one does not continue them smoothly.
  virtual void restart() {}

  /// Saves or loads what it remembers, so that it goes on bit for bit.
  virtual void archive(const Archive & /*archive*/) {}

  /// The power of the step size with which the error estimate of the latest attempt falls.
  [[nodiscard]] virtual unsigned estimate_order() const = 0;

  /// Of a step of length tau with this plan, in evaluations of the whole force.
  [[nodiscard]] virtual double cost(const StepPlan &plan, double tau) const = 0;

  /// A step size near `wanted` that is much cheaper than others, if there is one, as when the
  /// factors for it are at hand. No step of the run is longer than `longest`.
  [[nodiscard]] virtual std::optional<double> preferred_step(double /*wanted*/,
                                                             double /*longest*/) const
  {
    return std::nullopt;
  }

  /// The solution at the fraction c of the latest attempt, which has led from `start` to `end`.
  /// Only for a method with has_dense_output().
  [[nodiscard]] virtual std::vector<double> interpolate(double c, std::span<const double> start,
                                                        std::span<const double> end) const = 0;

protected:
  /// Sets the result, whose y and error have their size already.
  virtual void take_step(const StepRequest &request, StepResult &result) = 0;

  SplitSystem &system_;
};

} // namespace mrock
