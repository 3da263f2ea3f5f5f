#include "integrators/control/planner.h"

#include "base/assertions.h"

namespace mrock {

Planner::Planner(const SplitSystem &system, const IntegratorSettings &settings)
    : rules{{.method = explicit_method(settings.method),
             .outer_stages = settings.outer_stages,
             .max_stages = settings.max_stages}},
      system_(system), may_fall_back_(settings.control_averaging && !settings.step_size),
      loyalty_(is_upset_by_switches(settings) ? 1.2 : 1)
{}

bool Planner::has_fast_part() const
{
  return is_multirate(rules.front().method) &&
         system_.max(static_cast<double>(system_.fast_support().size())) > 0;
}

std::vector<StageRule> Planner::candidates() const
{
  std::vector<StageRule> all = has_fast_part() ? rules : std::vector<StageRule>();
  if (all.empty() || may_fall_back_)
    all.push_back(rules.front().single_rate());
  for (StageRule &rule : all)
    rule.side = side;
  const auto add_variants = [&](bool StageRule::*trait) {
    const std::size_t count = all.size();
    for (std::size_t k = 0; k < count; ++k) {
      StageRule variant = all[k];
      variant.*trait = true;
      all.push_back(variant);
    }
  };
  if (side.local > 0) { // these come first, so that plan() can pass over hopeless ones
    add_variants(&StageRule::averages_locally);
    std::rotate(all.begin(), all.begin() + std::ssize(all) / 2, all.end());
  }
  if (side.drift > 0)
    add_variants(&StageRule::is_damped);
  return all;
}

bool Planner::is_held_by_complex_eigenvalues(double tau) const
{
  return candidates().back().largest_complex_step() < tau;
}

double Planner::largest_step(const SpectralRadii &radii) const
{
  double largest = 0;
  for (const StageRule &rule : candidates())
    largest = std::max(largest, rule.largest_step(radii));
  return largest;
}

// Of two that cost the same, the later one is the more accurate.
StepPlan Planner::plan(double tau, const SpectralRadii &radii) const
{
  MROCK_ASSERT(tau > 0, "a step moves forward");
  const double length = std::min(tau, largest_step(radii));
  StepPlan best;
  double least_cost = HUGE_VAL;
  for (const StageRule &rule : candidates()) {
    // A scheme has at least sqrt(l_s / 2) stages, and some take long to work out.
    if (rule.largest_step(radii) < length ||
        length * rule.outer_stiffness(radii) > 2 * least_cost * least_cost)
      continue;
    const StepPlan plan = rule.plan(tau, radii);
    const double cost =
        plan.cost(system_.inner_stage_cost()) * (switches.keeps_the_force(plan) ? 1 : loyalty_);
    if (cost <= least_cost) {
      least_cost = cost;
      best = plan;
    }
  }
  return best;
}

StageRule Planner::first_order_rule() const
{
  StageRule rule{.method = has_fast_part() ? Method::mrkc : Method::rkc1,
                 .max_stages = rules.front().max_stages,
                 .side = side,
                 .averages_locally = side.local > 0};
  rule.direct_solve_cost = rules.front().direct_solve_cost;
  if (rule.direct_solve_cost) // this takes the same eta, and so the same factors
    rule.known_bound = {1.2 * rules.front().bound().eta_factor, 1.2 * rules.front().bound().margin};
  return rule;
}

} // namespace mrock
