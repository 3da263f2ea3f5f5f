#pragma once

#include "integrators/split_system.h"
#include "integrators/stage_rule.h"

namespace mrock {

/// Chooses the method and the stages of a step, for the radii that it expects. It takes a
/// single-rate step where there is no fast part, or where that is cheaper and the settings allow
/// it.
class Planner {
public:
  Planner(const SplitSystem &system, const IntegratorSettings &settings);

  /// The rule for the method of the settings. Its `averaging` and its `max_eta` change in a run.
  StageRule rule;

  /// Whether the method is a multirate one, and some process has a fast unknown.
  [[nodiscard]] bool has_fast_part() const;

  [[nodiscard]] double largest_step(const SpectralRadii &radii) const;
  [[nodiscard]] StepPlan plan(double tau, const SpectralRadii &radii) const;

  /// The rule of the first-order method of the same kind, and the standard eta.
  [[nodiscard]] StageRule first_order_rule() const;

private:
  const SplitSystem &system_;
  bool may_fall_back_;
};

} // namespace mrock
