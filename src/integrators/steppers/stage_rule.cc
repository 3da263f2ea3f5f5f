#include "integrators/steppers/stage_rule.h"

#include "base/assertions.h"
#include "integrators/steppers/rkc.h"

namespace mrock {
namespace {

/// A local average takes a = local_factor tau / l_s. The radius is then at most 1.07 times that of
/// diffusion, or 0.8 l_s / tau; the margin also allows for their not commuting.
constexpr double local_factor = 2.5;
constexpr double local_margin = 1.15;

/// Of a times the growth, which the average must leave nearly as it is, and of a times the local
/// radius, by which its elimination multiplies the rounding.
constexpr double most_growth = 0.2;
constexpr double most_local_stiffness = 1e12;

/// The schemes are not stable on the imaginary axis, but amplify little this near to the origin.
constexpr double most_radians_in_a_step = 0.5;

const Scheme &scheme_of(Method method, bool is_damped)
{
  const Scheme *scheme = definition(method).scheme;
  MROCK_ASSERT(scheme != nullptr, "the method is a stabilized one");
  return is_damped ? scheme->damped() : *scheme;
}

/// A radius, with the local part added to it or averaged.
double with_local_part(double radius, const SideSpectra &side, bool is_averaged)
{
  return is_averaged ? std::max({local_margin * radius, local_factor * side.growth / most_growth,
                                 local_factor * side.local / most_local_stiffness})
                     : radius + side.local;
}

double fast_radius(const SpectralRadii &radii, bool is_averaged)
{
  return is_averaged ? local_margin * radii.fast : radii.fast;
}

/// Each eta of a direct solve takes a factorization, so it is that of the slow radius, halved some
/// number of times. `round` is floor or ceil.
double on_the_ladder(double eta, const RadiusBound &bound, double slow_radius,
                     double (*round)(double))
{
  constexpr double rounding = 1e-9;
  const double top = slow_radius > 0 ? bound.eta_factor / (bound.margin * slow_radius) : 1;
  const double level = std::log2(eta / top);
  return top * std::exp2(std::abs(level - std::round(level)) < rounding ? std::round(level)
                                                                        : round(level));
}

} // namespace

const Scheme &StepPlan::scheme() const
{
  return scheme_of(method, is_damped);
}

double StepPlan::inner_local_a() const
{
  return is_direct ? 0 : std::min(local_a, local_factor * eta / (rkc_beta * m * m));
}

const Scheme &StageRule::scheme() const
{
  return scheme_of(method, is_damped);
}

double StageRule::largest_complex_step() const
{
  return std::min(scheme().stability_width() / side.drift, most_radians_in_a_step / side.frequency);
}

RadiusBound StageRule::bound() const
{
  const bool has_two_solves = !is_first_order && definition(method).inner_solves == 2;
  const RadiusBound published{.eta_factor = averaging == Averaging::relaxed ? 2.8 : 6,
                              .margin = has_two_solves ? 1.35 : 1};
  return known_bound.value_or(published);
}

double StageRule::outer_stiffness(const SpectralRadii &radii) const
{
  if (!is_multirate(method))
    return with_local_part(radii.whole, side, averages_locally);
  double longest_eta = max_eta;
  if (!direct_solve_cost)
    longest_eta = std::min(max_eta, rkc_beta * (1.0 * max_stages * max_stages - 1) /
                                        fast_radius(radii, averages_locally));
  if (direct_solve_cost || has_ladder)
    longest_eta = on_the_ladder(longest_eta, bound(), radii.slow, std::floor);
  return std::max(bound().margin * with_local_part(radii.slow, side, averages_locally),
                  bound().eta_factor / longest_eta);
}

double StageRule::largest_step(const SpectralRadii &radii) const
{
  return std::min(largest_complex_step(),
                  scheme().stability_length(outer_stages.value_or(max_stages)) /
                      outer_stiffness(radii));
}

double StageRule::largest_eta(double tau, const SpectralRadii &radii) const
{
  const Scheme &scheme = this->scheme();
  const double shortest = scheme.stability_length(outer_stages.value_or(scheme.fewest_stages()));
  return bound().eta_factor / std::max(outer_stiffness(radii), shortest / tau);
}

StepPlan StageRule::averaging_plan(double nominal_eta, const SpectralRadii &radii) const
{
  const bool is_on_ladder = direct_solve_cost || has_ladder;
  if (is_on_ladder)
    nominal_eta = on_the_ladder(nominal_eta, bound(), radii.slow, std::ceil);
  StepPlan plan{.method = method,
                .eta = nominal_eta,
                .nominal_eta = nominal_eta,
                .is_direct = direct_solve_cost.has_value(),
                .is_first_order = is_first_order,
                .is_on_ladder = is_on_ladder,
                .margin = bound().margin};
  if (plan.is_direct) {
    plan.m = static_cast<unsigned>(std::ceil(*direct_solve_cost));
    return plan;
  }
  // Under the standard rule, eta rho_F <= beta m^2 reads nominal_eta rho_F <= beta (m^2 - 1).
  const bool is_standard = averaging != Averaging::relaxed;
  plan.m = std::max(2U, rkc_stages(nominal_eta * fast_radius(radii, averages_locally) +
                                   (is_standard ? rkc_beta : 0)));
  const double m_squared = 1.0 * plan.m * plan.m;
  plan.eta *= is_standard ? m_squared / (m_squared - 1) : 1;
  return plan;
}

StepPlan StageRule::plan(double tau, const SpectralRadii &radii) const
{
  const Scheme &scheme = this->scheme();
  const unsigned s = outer_stages
                         ? *outer_stages
                         : std::min(max_stages, scheme.stages_for(tau * outer_stiffness(radii)));
  StepPlan plan = is_multirate(method)
                      ? averaging_plan(bound().eta_factor * tau / scheme.stability_length(s), radii)
                      : StepPlan{method};
  plan.s = s;
  plan.is_damped = is_damped;
  plan.local_a = averages_locally ? local_factor * tau / scheme.stability_length(s) : 0;
  return plan;
}

StageRule StageRule::single_rate() const
{
  return {.method = definition(method).single_rate,
          .outer_stages = outer_stages,
          .max_stages = max_stages,
          .side = side};
}

double StageRule::asymptotic_cost(const SpectralRadii &radii, double inner_stage_cost) const
{
  if (!is_multirate(method))
    return std::sqrt(radii.whole);
  const double radius = bound().margin * std::max(radii.slow, 1e-12 * radii.fast);
  const double m =
      std::sqrt(bound().eta_factor * radii.fast / radius / rkc_beta) + 0.5; // rounded up
  const unsigned solves = is_first_order ? 1 : definition(method).inner_solves;
  return std::sqrt(radius) *
         (1 + solves * direct_solve_cost.value_or(std::max(2.0, m)) * inner_stage_cost);
}

bool is_stable(const StepPlan &plan, double tau, const SpectralRadii &radii,
               const SideSpectra &side)
{
  if (plan.is_implicit())
    return true;
  constexpr double slack = 1.02; // less than the safety factor in any estimated radius
  constexpr double slack_off_the_axis = 1.3;
  const StageRule rule{.method = plan.method, .side = side, .is_damped = plan.is_damped};
  const double radius =
      plan.margin *
      with_local_part(is_multirate(plan.method) ? radii.slow : radii.whole, side, plan.local_a > 0);
  return tau * radius <= slack * plan.scheme().stability_length(plan.s) &&
         tau <= slack_off_the_axis * rule.largest_complex_step() &&
         (plan.is_direct ||
          plan.eta * fast_radius(radii, plan.local_a > 0) <= slack * rkc_beta * plan.m * plan.m);
}

} // namespace mrock
