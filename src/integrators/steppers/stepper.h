#pragma once

#include "integrators/steppers/step_work.h"

namespace mrock {

/// Evaluations of f_S and f_F. An evaluation of f is one of each.
struct Evaluations {
  std::size_t slow = 0;
  std::size_t fast = 0;
};

/// Takes single steps of any method, as planned by its caller.
class Stepper {
public:
  explicit Stepper(SplitSystem &system) : work_(system) {}

  /// Steps from y across the interval. Of y it changes only the prescribed unknowns.
  void step(const StepPlan &plan, const Interval &interval, std::span<double> y,
            const StepOptions &options = {});

  /// Evaluates f, and counts it.
  void evaluate(double t, std::span<const double> y, std::span<double> force);

  /// The end of the latest step. The caller may take it by a swap.
  [[nodiscard]] std::vector<double> &result() { return work_.result; }

  /// The error estimate of the latest step: zero for the first-order methods.
  [[nodiscard]] std::span<const double> error() const { return work_.error; }

  /// The defect of the latest multirate step; see AveragedForce.
  [[nodiscard]] std::span<const double> defect() const { return work_.averaged_force.defect(); }

  /// All else that is known of the latest step.
  [[nodiscard]] const StepWork &latest() const { return work_; }

  [[nodiscard]] Evaluations &evaluations() { return evaluations_; }
  [[nodiscard]] const Evaluations &evaluations() const { return evaluations_; }

private:
  StepWork work_;
  Evaluations evaluations_;
};

} // namespace mrock
