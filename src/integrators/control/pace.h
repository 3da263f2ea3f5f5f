#pragma once

#include "integrators/control/judges.h"

#include <memory>

namespace mrock {

/// How a run sizes its steps, who judges them, and what follows from a verdict.
///
/// The Integrator owns one, fixed or adaptive. For each attempt it calls propose(), asks the
/// judges() about the trial, and calls accept() or reject(). The pace owns its judges.
class Pace {
public:
  virtual ~Pace() = default;

  /// Starts afresh, at the beginning and after a stop time, where the data may have jumped.
  virtual void restart() {}

  /// Whether it needs a restart after it has been loaded: from a run at another pace, or from one
  /// that is not known to be sound and so may have shrunk its steps to nothing.
  [[nodiscard]] virtual bool needs_restart(bool /*is_sound*/) const { return false; }

  /// Gives the present step all its tries again.
  virtual void forget_rejections() = 0;

  /// Drops all that it has learnt from earlier steps. restart() must follow before a step.
  virtual void forget_history() = 0;

  /// The next step. It ends by the clock time `latest_end` if the pace can arrange that, and so it
  /// does by `wanted_time` unless it can be interpolated.
  virtual Interval propose(double latest_end, double wanted_time) = 0;

  [[nodiscard]] virtual std::vector<Judge *> judges() = 0;

  /// Takes note of a trial that all judges have passed, before the run moves on.
  virtual void accept(const Trial &trial) = 0;

  /// Prepares another try. Throws IntegrationError if there is no hope for one.
  virtual void reject(const Trial &trial, const Verdict &verdict) = 0;

  virtual void archive(const Archive &archive) = 0;
};

/// The run must outlive its pace.
std::unique_ptr<Pace> make_fixed_pace(Run &run);
std::unique_ptr<Pace> make_adaptive_pace(Run &run);

} // namespace mrock
