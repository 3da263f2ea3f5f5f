#pragma once

#include "integrators/recurrence.h"
#include "integrators/split_system.h"
#include "integrators/stage_rule.h"

namespace mrock {

/// The averaged force of mRKC and mROCK2, whose stiffness is that of f_S alone.
///
/// It differs from f only on the support of f_F, so a stage is the system's own stage with f,
/// followed by a correction there. The inner solves work on increments w = u - y, which obey
///
///   w' = f(y) + f_F(y + w) - f_F(y).
///
/// One RKC step from w = 0 gives eta f_1. A second, from w = -alpha_m eta f_1 / 2, changes w by
/// eta f_2.
class AveragedForce {
public:
  explicit AveragedForce(SplitSystem &system) : system_(system) {}

  /// Takes m, eta and the order from the plan of a multirate step, and clears the defect.
  void begin_step(const StepPlan &plan);

  /// Takes these stages with the averaged force.
  void stages(StageSequence sequence);

  /// What the averaging has added to the solution over the stages since begin_step(): the integral
  /// of the averaged force minus f, on the support of f_F.
  [[nodiscard]] std::span<const double> defect() const { return defect_; }

private:
  void correct(double t, const Stage &stage);
  void solve_inner(bool from_zero);

  SplitSystem &system_;
  Recurrence inner_;
  RecurrenceRunner runner_;
  double eta_ = 0;
  double alpha_ = 0; ///< P_m''(0)
  bool second_order_ = true;
  std::vector<double> force_, start_, end_, defect_, defect_change_;
};

} // namespace mrock
