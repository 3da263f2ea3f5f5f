#pragma once

#include "integrators/averaged_force.h"
#include "integrators/interval.h"

namespace mrock {

/// Evaluations of f_S and f_F. An evaluation of f is one of each.
struct Evaluations {
  std::size_t slow = 0;
  std::size_t fast = 0;
};

/// Takes single steps of any method, as planned by its caller.
class Stepper {
public:
  explicit Stepper(SplitSystem &system) : system_(system), averaged_force_(system) {}

  /// Steps from y across the interval. Of y it changes only the prescribed unknowns.
  /// The stages hold increments if that is asked for, which the system must allow.
  void step(const StepPlan &plan, const Interval &interval, std::span<double> y,
            bool in_increments = false);

  /// Evaluates f, and counts it.
  void evaluate(double t, std::span<const double> y, std::span<double> force);

  /// The end of the latest step. The caller may take it by a swap.
  [[nodiscard]] std::vector<double> &result() { return result_; }

  /// The error estimate of the latest step: zero for the first-order methods.
  [[nodiscard]] std::span<const double> error() const { return error_; }

  /// The defect of the latest multirate step; see AveragedForce.
  [[nodiscard]] std::span<const double> defect() const { return averaged_force_.defect(); }

  [[nodiscard]] Evaluations &evaluations() { return evaluations_; }
  [[nodiscard]] const Evaluations &evaluations() const { return evaluations_; }

private:
  SplitSystem &system_;
  AveragedForce averaged_force_;
  RecurrenceRunner runner_;
  std::vector<double> result_, error_, zeros_;
  Evaluations evaluations_;
};

} // namespace mrock
