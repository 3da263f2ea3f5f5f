#include "integrators/control/starting.h"

#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

/// A forecast is worth having if the solution will grow by more than this factor.
constexpr double notable_growth = 4;

/// A forecast costs a step and more, so it is not renewed more often than this.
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

/// Beyond this cost, a run that can solve looks ahead by an implicit step.
constexpr double most_explicit_forecast_stages = 400;

/// A result this far beyond what the data can do shows an unstable step.
constexpr double unstable_excess = 10;

/// A rejected step is trusted to be stable once it has been shortened this often, or to this share
/// of the run, as one is that closes in on an onset.
constexpr unsigned rejections_before_a_guess = 2;
constexpr double short_share = 1e-4;

/// Its change replaces the scale only if it is larger by this factor, so that there was no scale.
constexpr double growth_before_a_guess = 100;

/// The first step is at most this part of the longest one.
constexpr double first_share = 0.01;

/// Did the stages of the latest attempt cover the radii at its result? Its error does not tell:
/// that is relative to the result, however large.
bool was_stable(Run &run, const Trial &trial)
{
  if (run.system.has_constant_radii())
    return true;
  if (!trial.is_finite())
    return false;
  const SpectralRadii radii = run.system.spectral_radii(trial.interval.at(1), run.result.y);
  return is_defined(radii) &&
         is_stable(trial.plan, trial.interval.length(), radii, run.system.side_spectra());
}

/// A stiff reaction would take component k very far at its first rate, so that its `reach` bounds
/// nothing. But it relaxes within its own time. If the latest attempt has made a much larger
/// `change`, it is sound only if little of the force is left.
bool is_thrown_off(Run &run, const StepPlan &plan, const Interval &interval, std::size_t k,
                   double change, double reach)
{
  if (!(plan.local_a > 0 && reach > 0) ||
      change * interval.length() * run.planner.side.local <= unstable_excess * reach)
    return false;
  std::vector<double> force(run.y.size());
  run.evaluate(interval.at(1), run.result.y, force);
  return plan.local_a * max_norm(run.system, run.scale.part(std::span(force), k)) > change;
}

} // namespace

void ScaleForecast::renew()
{
  if (run_.settings.absolute_tolerance)
    return;
  Interval ahead = run_.window();
  ahead.end = std::min(ahead.end, run_.t + default_max_step * run_.duration());
  look_into(ahead);
  next_renewal_ = run_.attempts() + attempts_between_forecasts;
}

void ScaleForecast::renew_if_outgrown()
{
  if (is_outgrown_ && run_.attempts() >= next_renewal_)
    renew();
}

void ScaleForecast::observe(const Trial &trial)
{
  latest_step_ = trial.interval.length();
  is_outgrown_ = false;
  for (std::size_t k = 0; const ErrorScale &scale : run_.scale.components) {
    const double size = scale.size(run_.t);
    const double growth =
        (scale.size_with(run_.t, trial.extents.components[k++]) - size) / latest_step_;
    is_outgrown_ |=
        std::isfinite(growth) && growth * run_.window().length() > notable_growth * size;
  }
}

void ScaleForecast::guess_from(const Trial &trial, double error, unsigned earlier_rejections)
{
  const bool is_trusted = earlier_rejections >= rejections_before_a_guess ||
                          run_.system.has_constant_radii() ||
                          trial.interval.length() < short_share * run_.duration();
  for (std::size_t k = 0; ErrorScale & scale : run_.scale.components)
    if (const double change = trial.extents.components[k++].change;
        is_trusted && change > growth_before_a_guess * scale.size(run_.t) &&
        error * run_.settings.relative_tolerance < unstable_excess && was_stable(run_, trial))
      scale.forecast(change, trial.interval.end);
}

std::vector<double> ScaleForecast::rest() const
{
  std::vector<double> levels;
  for (const ErrorScale &scale : run_.scale.components)
    levels.insert(levels.end(), run_.scale.rows(), scale.tolerance(run_.t).level);
  return levels;
}

std::vector<ScaleForecast::Reach> ScaleForecast::reach_of_the_data(const Interval &window,
                                                                   double longest) const
{
  std::vector<Reach> reaches;
  for (const ErrorScale &scale : run_.scale.components)
    reaches.push_back({scale.size(run_.t), 0, longest});
  const bool is_known = std::ranges::min(reaches, {}, &Reach::known_size).known_size > 0;
  const std::vector<double> at_rest = rest();
  std::vector<double> force(run_.y.size());
  const auto sizes_from = [&](const Interval &interval, double c, std::span<const double> from) {
    run_.evaluate(interval.at(c), from, force);
    std::vector<double> sizes(reaches.size());
    for (std::size_t k = 0; k < sizes.size(); ++k)
      sizes[k] = interval.length() * max_norm(run_.system, run_.scale.part(std::span(force), k));
    return sizes;
  };
  const auto look_at = [&](const Interval &interval, double c) {
    std::vector<double> from_here; // the solution may balance the data
    for (std::size_t k = 0; double size : sizes_from(interval, c, at_rest)) {
      Reach &reach = reaches[k];
      if (reach.known_size > 0 && size > notable_growth * reach.known_size) {
        from_here = from_here.empty() ? sizes_from(interval, c, run_.y) : from_here;
        size = std::min(size, reach.known_size + from_here[k]);
      }
      if (size > reach.size)
        reach = {reach.known_size, size, interval.length()};
      ++k;
    }
  };

  for (int k = 0; k < (is_known ? most_windows : windows); ++k) {
    const Interval candidate = window.shortened_to(longest / std::pow(odd_factor, k));
    if (k > 0 && is_known &&
        !(is_outgrown_ && candidate.length() > fewest_steps_ahead * latest_step_))
      break;
    run_.system.begin_step(candidate.at(0), candidate.at(1), run_.y);
    for (const double c : odd_fractions)
      look_at(candidate, c);
  }
  return reaches;
}

// It does nothing if the solution would not grow notably, or if the step cannot be trusted. Growth
// that feeds on the solution itself does not count, since it would amplify errors too.
void ScaleForecast::look_into(const Interval &window)
{
  SplitSystem &system = run_.system;
  const SpectralRadii &radii = run_.radii.present();
  StageRule rule = run_.planner.first_order_rule();
  const bool is_implicit = run_.choice.may_be_implicit() &&
                           (window.length() > rule.largest_step(radii) ||
                            rule.plan(window.length(), radii).cost(system.inner_stage_cost()) >
                                most_explicit_forecast_stages);
  std::vector<Reach> reaches = reach_of_the_data(
      window, std::min(window.length(), is_implicit ? HUGE_VAL : rule.largest_step(radii)));

  // Among several components, the force at rest is no longer that of the data alone.
  const std::vector<StateComponent> traits = system.state_components();
  double tau = HUGE_VAL;
  for (std::size_t k = 0; Reach & reach : reaches) {
    const bool feeds_on_itself =
        traits.size() > 1 && traits[k++].may_amplify.value_or(true) && reach.known_size > 0;
    if (reach.size > notable_growth * reach.known_size && std::isfinite(reach.size) &&
        !feeds_on_itself)
      tau = std::min(tau, reach.tau);
    else
      reach.size = 0;
  }
  if (std::isinf(tau))
    return;

  const Interval interval = window.shortened_to(tau);
  StepPlan plan = rule.plan(tau, radii);
  if (plan.s < fewest_forecast_stages) {
    rule.outer_stages = fewest_forecast_stages;
    plan = rule.plan(tau, radii);
  }
  if (is_implicit) {
    plan = run_.steppers.implicit_plan();
    plan.is_first_order = true;
  }
  run_.attempt(plan, interval, is_implicit ? run_.options_for(plan) : StepOptions());
  const Extents extents = run_.extents_of(rest(), run_.result.y);
  for (std::size_t k = 0; k < reaches.size(); ++k)
    if (reaches[k].size > 0 && extents.components[k].change > unstable_excess * reaches[k].size)
      return;
  if (!system.has_constant_radii()) {
    const double radius = system.spectral_radii(interval.at(1), run_.result.y).whole;
    if (!(tau * radius <= std::max(2 * tau * radii.whole, 2.0)) ||
        !(tau * system.side_spectra().local <= std::max(2 * tau * run_.planner.side.local, 2.0)))
      return;
  }
  for (std::size_t k = 0; k < reaches.size(); ++k)
    if (is_thrown_off(run_, plan, interval, k, extents.components[k].change, reaches[k].size))
      reaches[k].size = 0;
  for (std::size_t k = 0; k < reaches.size(); ++k) // RKC overshoots by up to a factor of 2
    if (const double size = std::min(extents.components[k].change, reaches[k].size) / 2;
        size > reaches[k].known_size)
      run_.scale.components[k].forecast(size, interval.end);
}

double first_step_size(Run &run)
{
  const std::vector<double> &y = run.y;
  const double longest = first_share * run.window().length();
  const double h = std::min(longest, 1 / (run.radii.present().whole + run.planner.side.local));
  const Interval probe = run.step_to(run.t + h);
  run.system.begin_step(probe.at(0), probe.at(1), run.y);

  std::vector<double> force(y.size());
  std::vector<double> later(y.size());
  std::vector<double> later_force(y.size());
  run.evaluate(probe.at(0), y, force);
  Stage{.current = y, .previous = y, .next = later, .step = h}.update(force);
  run.evaluate(probe.at(1), later, later_force);
  // One of several components that has no size yet cannot say what a short step is.
  Tolerances tolerance = run.scale.tolerance(run.t);
  if (tolerance.components.size() > 1)
    for (std::size_t k = 0; k < tolerance.components.size(); ++k) {
      const ErrorScale &scale = run.scale.components[k];
      if (scale.size(run.t) == 0 && !scale.fixed_tolerance())
        tolerance.components[k].absolute = HUGE_VAL;
    }
  const double curvature = max_norm(run.system, y.size(), [&](std::size_t i) {
    return (later_force[i] - force[i]) / h / tolerance.allowed(i, later[i]);
  });
  // ROCK2's estimate is about 0.14 tau^2 y'', so this step uses a seventh of the tolerance.
  constexpr double least_share_of_the_probe = 1e-6;
  return std::clamp(1 / std::sqrt(curvature), least_share_of_the_probe * h, longest);
}

} // namespace mrock
