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

/// Euler's method would see the data at the start alone.
constexpr unsigned fewest_forecast_stages = 3;

/// A result this far beyond what the data can do shows an unstable step.
constexpr double unstable_excess = 10;

constexpr unsigned rejections_before_a_guess = 2;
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
  if (const double size = size_within(ahead); size > run_.scale.size(run_.t))
    run_.scale.forecast(size, ahead.end);
  next_renewal_ = run_.attempts() + attempts_between_forecasts;
}

void ScaleForecast::renew_if_outgrown()
{
  if (is_outgrown_ && run_.attempts() >= next_renewal_)
    renew();
}

void ScaleForecast::observe(const Trial &trial)
{
  const double growth = (trial.magnitude - run_.scale.magnitude()) / trial.interval.length();
  is_outgrown_ = std::isfinite(growth) &&
                 growth * run_.window().length() > notable_growth * run_.scale.size(run_.t);
}

void ScaleForecast::guess_from(const Trial &trial, double error, unsigned earlier_rejections)
{
  if (earlier_rejections >= rejections_before_a_guess &&
      trial.magnitude > growth_before_a_guess * run_.scale.size(run_.t) &&
      error * run_.settings.relative_tolerance < unstable_excess)
    run_.scale.forecast(trial.magnitude, trial.interval.end);
}

// Zero if the solution would not grow notably, or if the step cannot be trusted. Growth that feeds
// on the solution itself does not count, since it would amplify errors too.
double ScaleForecast::size_within(const Interval &window) const
{
  SplitSystem &system = run_.system;
  const SpectralRadii &radii = run_.radii.present();
  const double known_size = run_.scale.size(run_.t);
  const StageRule rule = run_.planner.first_order_rule();
  const double longest = std::min(window.length(), rule.largest_step(radii));

  const std::vector<double> zero(run_.y.size(), 0.0);
  std::vector<double> force(run_.y.size());
  double forced_size = 0;
  double tau = longest;
  for (int k = 0; k < (known_size > 0 ? 1 : windows); ++k) {
    const Interval candidate{window.begin, window.begin + longest / std::pow(odd_factor, k)};
    system.begin_step(candidate.at(0), candidate.at(1), run_.y);
    for (const double c : odd_fractions) {
      run_.stepper.evaluate(candidate.at(c), zero, force);
      if (const double size = candidate.length() * max_norm(system, force); size > forced_size) {
        forced_size = size;
        tau = candidate.length();
      }
    }
  }
  if (!(forced_size > notable_growth * known_size) || std::isinf(forced_size))
    return 0;

  const Interval interval{window.begin, window.begin + tau};
  StepPlan plan = rule.plan(tau, radii);
  if (plan.s < fewest_forecast_stages)
    plan =
        StageRule{.method = rule.method, .outer_stages = fewest_forecast_stages}.plan(tau, radii);
  run_.stepper.step(plan, interval, run_.y);
  const double size = max_norm(system, run_.stepper.result());
  if (size > unstable_excess * forced_size)
    return 0;
  if (!system.has_constant_radii()) {
    const double radius = system.spectral_radii(interval.at(1), run_.stepper.result()).whole;
    if (!(tau * radius <= std::max(2 * tau * radii.whole, 2.0)))
      return 0;
  }
  return std::min(size, forced_size) / 2; // RKC overshoots a steady state by up to this factor
}

double first_step_size(Run &run)
{
  const std::vector<double> &y = run.y;
  const double longest = first_share * run.window().length();
  const double h = std::min(longest, 1 / run.radii.present().whole);
  const Interval probe{run.t, run.t + h};
  run.system.begin_step(probe.at(0), probe.at(1), run.y);

  std::vector<double> force(y.size());
  std::vector<double> later(y.size());
  std::vector<double> later_force(y.size());
  run.stepper.evaluate(probe.at(0), y, force);
  Stage{.current = y, .previous = y, .next = later, .step = h}.update(force);
  run.stepper.evaluate(probe.at(1), later, later_force);
  const Tolerance tolerance = run.scale.tolerance(run.t, 0);
  const double curvature = max_norm(run.system, y.size(), [&](std::size_t i) {
    return (later_force[i] - force[i]) / h / tolerance.allowed(later[i]);
  });

  // ROCK2's estimate is about 0.14 tau^2 y'', so this step uses a seventh of the tolerance.
  constexpr double least_share_of_the_probe = 1e-6;
  return std::clamp(1 / std::sqrt(curvature), least_share_of_the_probe * h, longest);
}

} // namespace mrock
