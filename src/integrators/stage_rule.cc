#include "integrators/stage_rule.h"

#include "integrators/rkc.h"

#include <cmath>

namespace mrock {
namespace {

double stability_length(Method method, unsigned s)
{
  return definition(method).scheme.stability_length(s);
}

unsigned fewest_stages(Method method, double length)
{
  return definition(method).scheme.stages_for(length);
}

/// A bound on the spectral radius of the force that the outer method sees.
double outer_radius(Method method, const SpectralRadii &radii)
{
  return is_multirate(method) ? definition(method).margin * radii.slow : radii.whole;
}

} // namespace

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
  rule.method = definition(method).single_rate;
  return rule;
}

double StageRule::asymptotic_cost(const SpectralRadii &radii, double inner_stage_cost) const
{
  if (!is_multirate(method))
    return std::sqrt(radii.whole);
  const double radius = outer_radius(method, {.slow = std::max(radii.slow, 1e-12 * radii.fast)});
  const double m = std::sqrt(eta_factor() * radii.fast / radius / rkc_beta) + 0.5; // rounded up
  return std::sqrt(radius) *
         (1 + definition(method).inner_solves * std::max(2.0, m) * inner_stage_cost);
}

bool is_stable(const StepPlan &plan, double tau, const SpectralRadii &radii)
{
  constexpr double slack = 1.02; // less than the safety factor in any estimated radius
  return tau * outer_radius(plan.method, radii) <= slack * stability_length(plan.method, plan.s) &&
         plan.eta * radii.fast <= slack * rkc_beta * plan.m * plan.m;
}

} // namespace mrock
