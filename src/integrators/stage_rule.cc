#include "integrators/stage_rule.h"

#include "integrators/rkc.h"
#include "integrators/rock2.h"

#include <cmath>

namespace mrock {
namespace {

double stability_length(Method method, unsigned s)
{
  return is_second_order(method) ? rock2(s).recurrence.stability_length : rkc_beta * s * s;
}

unsigned fewest_stages(Method method, double length)
{
  return is_second_order(method) ? rock2_stages(length) : rkc_stages(length);
}

/// A bound on the spectral radius of the force that the outer method sees.
double outer_radius(Method method, const SpectralRadii &radii)
{
  if (!is_multirate(method))
    return radii.whole;
  return (is_second_order(method) ? 1.35 : 1) * radii.slow;
}

} // namespace

Recurrence StepPlan::outer_recurrence() const
{
  return is_second_order(method) ? rock2(s).recurrence : rkc_recurrence(s);
}

unsigned StepPlan::fast_evaluations_per_stage() const
{
  if (!is_multirate(method))
    return 1;
  return is_second_order(method) ? 2 * m : m;
}

double StepPlan::cost(double inner_stage_cost) const
{
  return s * (1 + (is_multirate(method) ? fast_evaluations_per_stage() * inner_stage_cost : 0));
}

double StageRule::outer_stiffness(const SpectralRadii &radii) const
{
  if (!is_multirate(method))
    return outer_radius(method, radii);
  const double longest_inner_solve = rkc_beta * (1.0 * max_stages * max_stages - 1) / radii.fast;
  return std::max(outer_radius(method, radii),
                  eta_factor() / std::min(max_eta, longest_inner_solve));
}

double StageRule::largest_step(const SpectralRadii &radii) const
{
  return stability_length(method, outer_stages.value_or(max_stages)) / outer_stiffness(radii);
}

double StageRule::largest_eta(double tau, const SpectralRadii &radii) const
{
  const double shortest = stability_length(method, outer_stages.value_or(fewest_stages(method, 0)));
  return eta_factor() / std::max(outer_stiffness(radii), shortest / tau);
}

unsigned StageRule::inner_stages(double nominal_eta, double fast_radius) const
{
  // Under the standard rule, eta rho_F <= beta m^2 reads nominal_eta rho_F <= beta (m^2 - 1).
  const double extra = averaging == Averaging::relaxed ? 0 : rkc_beta;
  return std::max(2U, rkc_stages(nominal_eta * fast_radius + extra));
}

StepPlan StageRule::plan(double tau, const SpectralRadii &radii) const
{
  StepPlan plan{.method = method};
  plan.s = outer_stages ? *outer_stages
                        : std::min(max_stages, fewest_stages(method, tau * outer_stiffness(radii)));
  if (is_multirate(method)) {
    plan.nominal_eta = eta_factor() * tau / stability_length(method, plan.s);
    plan.m = inner_stages(plan.nominal_eta, radii.fast);
    const double m_squared = 1.0 * plan.m * plan.m;
    plan.eta =
        plan.nominal_eta * (averaging == Averaging::relaxed ? 1 : m_squared / (m_squared - 1));
  }
  return plan;
}

StageRule StageRule::single_rate() const
{
  StageRule rule = *this;
  rule.method = is_second_order(method) ? Method::rock2 : Method::rkc1;
  return rule;
}

bool is_stable(const StepPlan &plan, double tau, const SpectralRadii &radii)
{
  constexpr double slack = 1.02; // less than the safety factor in any estimated radius
  return tau * outer_radius(plan.method, radii) <= slack * stability_length(plan.method, plan.s) &&
         plan.eta * radii.fast <= slack * rkc_beta * plan.m * plan.m;
}

} // namespace mrock
