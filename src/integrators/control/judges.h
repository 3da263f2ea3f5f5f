#pragma once

#include "integrators/control/averaging_control.h"
#include "integrators/control/growth_watch.h"
#include "integrators/control/run.h"

namespace mrock {

/// An implicit step that has not converged, or has to a false root, counts as having this error. It
/// then shrinks to about a quarter.
inline constexpr double error_of_a_divergence = 30;

/// What should become of a trial.
struct Verdict {
  enum Action {
    advance,
    repeat,  ///< at the same size; the judge has changed what the next plan will be
    shorten, ///< because its error is `excess` times the tolerance
    stop     ///< the steps are unstable
  };
  Action action = advance;
  double excess = HUGE_VAL;
};

/// Looks at one aspect of a trial. The judges are asked in turn, until one objects.
/// A pace owns them. Their order matters: the DataJudge finds the radii for the StabilityJudge.
class Judge {
public:
  explicit Judge(Run &run) : run_(run) {}
  virtual ~Judge() = default;

  /// It may add its findings to the trial, for later judges and for the report.
  virtual Verdict judge(Trial &trial) = 0;

protected:
  Run &run_;
};

/// Is the error of the averaging within the tolerance? It also bounds eta for the steps to come.
class AveragingJudge final : public Judge {
public:
  explicit AveragingJudge(Run &run)
      : Judge(run), controls_{{{run.system, run.result, run.evaluations},
                               {run.system, run.result, run.evaluations}}}
  {}
  Verdict judge(Trial &trial) override;

  /// Loosens the bounds of the forces that an accepted step has not used, so that they get another
  /// try.
  void accept(const StepPlan &plan);

  /// See AveragingControl::forget().
  void forget();

  void archive(const Archive &archive);

private:
  void publish_bounds();

  std::array<AveragingControl, 2> controls_; ///< by the order of the averaged force
};

/// Is the scheme's own error estimate within the tolerance?
class ErrorJudge final : public Judge {
public:
  using Judge::Judge;
  Verdict judge(Trial &trial) override;
};

/// Are the data valid at the end of the step? It finds that out by asking for the radii there.
class DataJudge final : public Judge {
public:
  using Judge::Judge;
  Verdict judge(Trial &trial) override;
};

/// Did the stages cover the radii at the end of the step as well as those at its start?
class StabilityJudge final : public Judge {
public:
  using Judge::Judge;
  Verdict judge(Trial &trial) override;
};

/// Does the solution grow no faster than its force explains? Only fixed steps need to ask.
class GrowthJudge final : public Judge {
public:
  explicit GrowthJudge(Run &run) : Judge(run), watch(run.system) {}
  Verdict judge(Trial &trial) override;

  GrowthWatch watch;
};

} // namespace mrock
