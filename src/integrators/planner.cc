#include "integrators/planner.h"

#include "integrators/spectral_radius.h"

#include <cmath>

namespace mrock {
namespace {

constexpr std::array radius_members{&SpectralRadii::slow, &SpectralRadii::fast,
                                    &SpectralRadii::whole};

} // namespace

Planner::Planner(SplitSystem &system, const IntegratorSettings &settings)
    : system_(system), rule_{.method = settings.method,
                             .averaging = settings.averaging == Averaging::relaxed
                                              ? Averaging::relaxed
                                              : Averaging::standard,
                             .outer_stages = settings.outer_stages,
                             .max_stages = settings.max_stages},
      may_fall_back_(settings.control_averaging && !settings.step_size),
      checks_relaxed_rule_(settings.averaging == Averaging::automatic && system.is_row_split())
{}

void Planner::advance(const SpectralRadii &radii)
{
  for (const auto member : radius_members) {
    const double growth = radii_.*member > 0 ? radii.*member / radii_.*member : 1;
    expected_.*member = radii.*member * std::clamp(growth, 1.0, 2.0);
  }
  radii_ = radii;
  is_trend_ = true;
}

void Planner::expect(const SpectralRadii &radii)
{
  is_trend_ = false;
  // An unstable step ends anywhere, so believe only a bounded part of the growth that it shows.
  for (const auto member : radius_members) {
    double &expected = expected_.*member;
    const double limit = 8 * std::max(expected, expected_.whole);
    const double seen = std::isnan(radii.*member) ? 4 * expected : 1.1 * radii.*member;
    expected = std::max(expected, limit > 0 ? std::min(seen, limit) : seen);
  }
}

bool Planner::has_fast_part() const
{
  return is_multirate(rule_.method) &&
         system_.max(static_cast<double>(system_.fast_support().size())) > 0;
}

void Planner::settle_averaging(const Interval &interval, std::span<double> y)
{
  if (!checks_relaxed_rule_ || !has_fast_part())
    return;
  const double ratio = radii_.fast > 0 ? radii_.slow / radii_.fast : 0;
  if (ratio <= 2 * checked_ratio_ && checked_ratio_ <= 2 * ratio)
    return;
  checked_ratio_ = ratio;

  // The longest eta is the least stable one. With it, tau rho <= l_s reads eta rho <= 2.8.
  const StageRule relaxed{.method = rule_.method,
                          .averaging = Averaging::relaxed,
                          .outer_stages = rule_.outer_stages,
                          .max_stages = rule_.max_stages};
  StepPlan plan{.method = rule_.method, .eta = relaxed.largest_eta(interval.length(), radii_)};
  plan.m = relaxed.inner_stages(plan.eta, radii_.fast);

  system_.begin_step(interval.at(0), interval.at(1), y);
  AveragedForce averaged(system_);
  const VectorMap force = [&](std::span<const double> argument, std::span<double> result) {
    averaged.begin_step(plan);
    averaged.stages({{interval.at(0)}, {Stage::evaluation(argument, result)}});
    ++check_evaluations_;
  };
  std::vector<double> direction(y.size(), 0.0); // the modes to fear live near the fast rows
  for (const Index i : system_.fast_support())
    direction[i] = rough_value(i);
  const double radius = PowerIteration(std::move(direction)).estimate(system_, force, y, 30);
  rule_.averaging =
      plan.eta * radius <= relaxed.eta_factor() ? Averaging::relaxed : Averaging::standard;
}

void Planner::discount_trend()
{
  if (is_trend_)
    expected_ = radii_;
}

double Planner::largest_step() const
{
  const double step = rule().largest_step(expected_);
  return may_fall_back_ ? std::max(step, rule_.single_rate().largest_step(expected_)) : step;
}

StepPlan Planner::plan(double tau) const
{
  const StageRule single_rate = rule_.single_rate();
  if (!has_fast_part())
    return single_rate.plan(tau, expected_);
  if (!may_fall_back_)
    return rule_.plan(tau, expected_);

  const double single_rate_limit = single_rate.largest_step(expected_);
  const double multirate_limit = rule_.largest_step(expected_);
  if (tau > std::min(single_rate_limit, multirate_limit))
    return (single_rate_limit > multirate_limit ? single_rate : rule_).plan(tau, expected_);
  const StepPlan multirate = rule_.plan(tau, expected_);
  const double multirate_cost = multirate.cost(system_.inner_stage_cost());
  if (tau * expected_.whole > multirate_cost * multirate_cost) // l_s < s^2
    return multirate;
  const StepPlan plain = single_rate.plan(tau, expected_);
  return plain.cost(0) <= multirate_cost ? plain : multirate;
}

StageRule Planner::first_order_rule() const
{
  return {.method = has_fast_part() ? Method::mrkc : Method::rkc1, .max_stages = rule_.max_stages};
}

std::size_t Planner::radius_evaluations() const
{
  return system_.radius_evaluations() + check_evaluations_;
}

} // namespace mrock
