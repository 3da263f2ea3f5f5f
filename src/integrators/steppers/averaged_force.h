#pragma once

#include "integrators/split_system.h"
#include "integrators/steppers/recurrence.h"
#include "integrators/steppers/stage_rule.h"

namespace mrock {

/// The averaged force of the multirate methods, whose stiffness is that of f_S alone.
///
/// It differs from f only on the support of f_F, so a stage is the system's own stage with f,
/// followed by a correction there. The inner solves work on increments w = u - y, which obey
///
///   w' = f(y) + f_F(y + w) - f_F(y).
///
/// One RKC step from w = 0 gives eta f_1. A second, from w = -alpha_m eta f_1 / 2, changes w by
/// eta f_2. A direct solve, S = (I - eta J_F / 2)^{-1}, gives f_1 = S f and f_2 = (2 S - S^2) f.
///
/// It owns the vectors of the inner solves. Each step calls begin_step(), and then stages() or
/// average() for all its stages.
class AveragedForce {
public:
  explicit AveragedForce(SplitSystem &system) : system_(system) {}

  /// Takes m, eta and the order from the plan of a multirate step, and clears the defect.
  void begin_step(const StepPlan &plan);

  /// Takes these stages with the averaged force. With a weight for each, they add to the defect.
  void stages(StageSequence sequence, std::span<const double> weights = {});

  /// Replaces f(t, y), on the support, by its average. It has this weight in the defect.
  void average(double t, std::span<const double> y, std::span<double> force, double weight = 0);

  /// What the averaging has added to the solution over the stages since begin_step(): the integral
  /// of the averaged force minus f, on the support of f_F.
  [[nodiscard]] std::span<const double> defect() const { return defect_; }

private:
  void by_polynomials(std::span<const double> force);
  void by_direct_solves(std::span<const double> force);
  void solve_inner(std::span<const double> force, bool from_zero);

  SplitSystem &system_;
  StepPlan plan_;
  Recurrence inner_;
  RecurrenceRunner runner_;
  double alpha_ = 0; ///< P_m''(0)
  std::vector<double> extrapolation_, force_, start_, average_, defect_;
};

} // namespace mrock
