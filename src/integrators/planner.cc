#include "integrators/planner.h"

#include "base/assertions.h"

namespace mrock {

Planner::Planner(const SplitSystem &system, const IntegratorSettings &settings)
    : rule{.method = settings.method,
           .outer_stages = settings.outer_stages,
           .max_stages = settings.max_stages},
      system_(system), may_fall_back_(settings.control_averaging && !settings.step_size)
{}

bool Planner::has_fast_part() const
{
  return is_multirate(rule.method) &&
         system_.max(static_cast<double>(system_.fast_support().size())) > 0;
}

double Planner::largest_step(const SpectralRadii &radii) const
{
  const double single_rate_limit = rule.single_rate().largest_step(radii);
  if (!has_fast_part())
    return single_rate_limit;
  return std::max(rule.largest_step(radii), may_fall_back_ ? single_rate_limit : 0);
}

StepPlan Planner::plan(double tau, const SpectralRadii &radii) const
{
  MROCK_ASSERT(tau > 0, "a step moves forward");
  const StageRule single_rate = rule.single_rate();
  if (!has_fast_part())
    return single_rate.plan(tau, radii);
  if (!may_fall_back_)
    return rule.plan(tau, radii);

  const double single_rate_limit = single_rate.largest_step(radii);
  const double multirate_limit = rule.largest_step(radii);
  if (tau > std::min(single_rate_limit, multirate_limit))
    return (single_rate_limit > multirate_limit ? single_rate : rule).plan(tau, radii);
  const StepPlan multirate = rule.plan(tau, radii);
  const double multirate_cost = multirate.cost(system_.inner_stage_cost());
  if (tau * radii.whole > multirate_cost * multirate_cost) // l_s < s^2
    return multirate;
  const StepPlan plain = single_rate.plan(tau, radii);
  return plain.cost(0) <= multirate_cost ? plain : multirate;
}

StageRule Planner::first_order_rule() const
{
  return {.method = has_fast_part() ? Method::mrkc : Method::rkc1, .max_stages = rule.max_stages};
}

} // namespace mrock
