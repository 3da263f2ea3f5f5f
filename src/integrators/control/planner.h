#pragma once

#include "integrators/split_system.h"
#include "integrators/steppers/switch_watch.h"

namespace mrock {

/// Chooses the cheapest way to take a step, for the radii that it expects: with one of the averaged
/// forces, or with a single rate if there is no fast part, or if the settings allow that.
///
/// It plans explicit steps only. The Run owns it, and keeps its public members up to date: the
/// rules before each attempt, and the other two after each step.
class Planner {
public:
  Planner(const SplitSystem &system, const IntegratorSettings &settings);

  /// One for each averaged force that the run may use.
  std::vector<StageRule> rules;

  SwitchWatch switches;
  SideSpectra side; ///< as expected in the next step

  /// Whether the method is a multirate one, and some process has a fast unknown.
  [[nodiscard]] bool has_fast_part() const;

  [[nodiscard]] double largest_step(const SpectralRadii &radii) const;
  [[nodiscard]] StepPlan plan(double tau, const SpectralRadii &radii) const;

  /// Whether it is the eigenvalues off the real axis that keep a step below this length.
  [[nodiscard]] bool is_held_by_complex_eigenvalues(double tau) const;

  /// The rule of the first-order method of the same kind, with a safe eta.
  [[nodiscard]] StageRule first_order_rule() const;

private:
  [[nodiscard]] std::vector<StageRule> candidates() const;

  const SplitSystem &system_;
  bool may_fall_back_;
  double loyalty_; ///< the factor on the cost of a switch to another force
};

} // namespace mrock
