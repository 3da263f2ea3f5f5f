#include "integrators/starting.h"

#include "integrators/norms.h"

namespace mrock {
namespace {

/// A forecast is worth having if the solution will grow by more than this factor.
constexpr double notable_growth = 4;
constexpr std::size_t attempts_between_forecasts = 10;

/// The data may die out within a window, or vanish at round fractions of it. So they are read at
/// odd fractions of several windows, each shorter than the last by an odd factor.
constexpr std::array odd_fractions{0.382, 0.977};
constexpr double odd_factor = 7.3;
constexpr int windows = 4;

/// On the flank of a pulse, they go down to some dozens of steps.
constexpr int most_windows = 16;
constexpr double fewest_steps_ahead = 30;

/// Euler's method would see the data at the start alone.
constexpr unsigned fewest_forecast_stages = 3;
constexpr double most_explicit_forecast_stages = 400;

/// A result this far beyond what the data can do shows an unstable step.
constexpr double unstable_excess = 10;

constexpr unsigned rejections_before_a_guess = 2;
constexpr double short_share = 1e-4; ///< of the run, for a step that closes in on an onset
constexpr double growth_before_a_guess = 100;

/// The first step is at most this part of the longest one.
constexpr double first_share = 0.01;

} // namespace

void ScaleForecast::renew()
{
  if (run_.settings.absolute_tolerance)
    return;
  Interval ahead = run_.window();
  ahead.end = std::min(ahead.end, run_.t + default_max_step * run_.duration());
  if (const auto [size, end] = look_into(ahead); size > run_.scale.size(run_.t))
    run_.scale.forecast(size, end);
  next_renewal_ = run_.attempts() + attempts_between_forecasts;
}

void ScaleForecast::renew_if_outgrown()
{
  if (is_outgrown_ && run_.attempts() >= next_renewal_)
    renew();
}

void ScaleForecast::observe(const Trial &trial)
{
  const double growth = (run_.scale.size_with(run_.t, trial.extent) - run_.scale.size(run_.t)) /
                        trial.interval.length();
  latest_step_ = trial.interval.length();
  is_outgrown_ = std::isfinite(growth) &&
                 growth * run_.window().length() > notable_growth * run_.scale.size(run_.t);
}

void ScaleForecast::guess_from(const Trial &trial, double error, unsigned earlier_rejections)
{
  const bool is_trusted = earlier_rejections >= rejections_before_a_guess ||
                          run_.system.has_constant_radii() ||
                          trial.interval.length() < short_share * run_.duration();
  if (is_trusted && trial.extent.change > growth_before_a_guess * run_.scale.size(run_.t) &&
      error * run_.settings.relative_tolerance < unstable_excess)
    run_.scale.forecast(trial.extent.change, trial.interval.end);
}

// Zero if the solution would not grow notably, or if the step cannot be trusted. Growth that feeds
// on the solution itself does not count, since it would amplify errors too.
ScaleForecast::Forecast ScaleForecast::look_into(const Interval &window) const
{
  SplitSystem &system = run_.system;
  const SpectralRadii &radii = run_.radii.present();
  const double known_size = run_.scale.size(run_.t);
  StageRule rule = run_.planner.first_order_rule();
  const bool is_implicit = run_.choice.may_be_implicit() &&
                           (window.length() > rule.largest_step(radii) ||
                            rule.plan(window.length(), radii).cost(system.inner_stage_cost()) >
                                most_explicit_forecast_stages);
  const double longest =
      std::min(window.length(), is_implicit ? HUGE_VAL : rule.largest_step(radii));

  const std::vector<double> at_rest(run_.y.size(), run_.scale.tolerance(run_.t).level);
  std::vector<double> force(run_.y.size());
  const auto reach = [&](const Interval &interval, double c, std::span<const double> from) {
    run_.stepper.evaluate(interval.at(c), from, force);
    return interval.length() * max_norm(system, force);
  };
  double forced_size = 0;
  double tau = longest;
  for (int k = 0; k < (known_size > 0 ? most_windows : windows); ++k) {
    const Interval candidate = window.shortened_to(longest / std::pow(odd_factor, k));
    if (k > 0 && known_size > 0 &&
        !(is_outgrown_ && candidate.length() > fewest_steps_ahead * latest_step_))
      break;
    system.begin_step(candidate.at(0), candidate.at(1), run_.y);
    for (const double c : odd_fractions) {
      double size = reach(candidate, c, at_rest);
      if (known_size > 0 && size > notable_growth * known_size) // the solution may balance the data
        size = std::min(size, known_size + reach(candidate, c, run_.y));
      if (size > forced_size) {
        forced_size = size;
        tau = candidate.length();
      }
    }
  }
  if (!(forced_size > notable_growth * known_size) || std::isinf(forced_size))
    return {};

  const Interval interval = window.shortened_to(tau);
  StepPlan plan = rule.plan(tau, radii);
  if (plan.s < fewest_forecast_stages) {
    rule.outer_stages = fewest_forecast_stages;
    plan = rule.plan(tau, radii);
  }
  if (is_implicit)
    plan = {.method = Method::implicit, .is_first_order = true};
  run_.stepper.step(plan, interval, run_.y, is_implicit ? run_.options_for(plan) : StepOptions());
  const double size = Extent::of(system, at_rest, run_.stepper.result()).change;
  if (size > unstable_excess * forced_size)
    return {};
  if (!system.has_constant_radii()) {
    const double radius = system.spectral_radii(interval.at(1), run_.stepper.result()).whole;
    if (!(tau * radius <= std::max(2 * tau * radii.whole, 2.0)))
      return {};
  }
  return {std::min(size, forced_size) / 2, interval.end}; // RKC overshoots by up to a factor of 2
}

double first_step_size(Run &run)
{
  const std::vector<double> &y = run.y;
  const double longest = first_share * run.window().length();
  const double h = std::min(longest, 1 / run.radii.present().whole);
  const Interval probe = run.step_to(run.t + h);
  run.system.begin_step(probe.at(0), probe.at(1), run.y);

  std::vector<double> force(y.size());
  std::vector<double> later(y.size());
  std::vector<double> later_force(y.size());
  run.stepper.evaluate(probe.at(0), y, force);
  Stage{.current = y, .previous = y, .next = later, .step = h}.update(force);
  run.stepper.evaluate(probe.at(1), later, later_force);
  const Tolerance tolerance = run.scale.tolerance(run.t);
  const double curvature = max_norm(run.system, y.size(), [&](std::size_t i) {
    return (later_force[i] - force[i]) / h / tolerance.allowed(later[i]);
  });

  // ROCK2's estimate is about 0.14 tau^2 y'', so this step uses a seventh of the tolerance.
  constexpr double least_share_of_the_probe = 1e-6;
  return std::clamp(1 / std::sqrt(curvature), least_share_of_the_probe * h, longest);
}

} // namespace mrock
