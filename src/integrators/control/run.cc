#include "integrators/control/run.h"

#include "base/assertions.h"
#include "integrators/control/failure.h"
#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

/// Stages hold increments once their rounding would take this share of the tolerance.
constexpr double notable_rounding = 0.01;

/// A step that exceeds the stable size by this share has only been rounded, and is not cut.
constexpr double rounding_of_a_step = 1e-9;

/// Of eta rho_F. A stage multiplies the rounding in the fast rows by that, before it is averaged.
constexpr double stiffest_in_single_precision = 2e5;

/// A run that starts late on the clock counts from its start. Every time in such a run is so near
/// the start that their difference is exact.
double origin_of(const IntegratorSettings &settings)
{
  const bool is_late =
      std::abs(settings.start_time) > 16 * (settings.end_time - settings.start_time);
  return is_late ? settings.start_time : 0;
}

} // namespace

Run::Run(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> initial_state)
    : system(system), settings(settings), origin(origin_of(settings)), schedule(settings, origin),
      steppers(system, settings.method, settings.hands_over && !settings.step_size),
      planner(system, settings), choice(system, this->settings, planner, steppers),
      averaging(system, this->settings),
      scale(settings, choice.natural_change(), system.state_components(), initial_state.size()),
      signals(this->settings), t(settings.start_time - origin), y(std::move(initial_state))
{}

void Run::start()
{
  const Interval first = window();
  system.begin_step(first.at(0), first.at(1), y);
  signals.measure_ranges();
}

void Run::forget_history()
{
  steppers.forget_latest();
  averaging.forget();
  planner.switches = {};
  for (ErrorScale &component : scale.components)
    component.forget_motion();
}

double Run::short_step() const
{
  return Schedule::resolution * std::abs(t);
}

void Run::set_origin(double new_origin)
{
  origin = new_origin;
  schedule = Schedule(settings, origin);
}

void Run::follow_with_origin(double step)
{
  constexpr double fewest_roundings = 1e3; // in a step, which then has its length to 0.1%
  const double usual = origin_of(settings);
  const double now = clock_time();
  double wanted = origin;
  if (step < fewest_roundings * short_step())
    wanted = now;
  else if (step >
           fewest_roundings * fewest_roundings * Schedule::resolution * std::abs(now - usual))
    wanted = usual;
  if (wanted == origin)
    return;
  const double shift = wanted - origin;
  t = wanted == now ? t - shift : now - usual;
  for (ErrorScale &component : scale.components)
    component.shift_times(-shift);
  set_origin(wanted);
  steppers.forget_latest();
}

double Run::max_step() const
{
  return settings.step_size.value_or(
      settings.max_step_size.value_or(std::max(default_max_step * duration(), short_step())));
}

Interval Run::window() const
{
  return step_to(std::min(t + max_step(), schedule.next_stop(t)));
}

void Run::restart(double latest_end)
{
  const Interval next = step_to(
      std::min(window().end, schedule.end_of_adaptive_step(t, HUGE_VAL, latest_end - origin)));
  system.begin_step(next.at(0), next.at(1), y);
  const Extents extents = extents_of(y, y);
  const SpectralRadii measured =
      std::isinf(extents.whole().change) ? undefined_radii : system.spectral_radii(next.at(0), y);
  if (!is_defined(measured))
    throw failure::invalid_data(clock_time(), system.diagnose(next.at(0), y));
  scale.record(extents, 0);
  planner.side = system.side_spectra();
  choice.restart();
  steppers.restart();
  radii.reset(measured);
  record(measured);
}

void Run::choose_averaging()
{
  if (planner.has_fast_part())
    planner.rules = averaging.rules(radii.present(), window(), y);
  for (StageRule &rule : planner.rules)
    rule.max_eta = max_eta[rule.is_first_order ? 0 : 1];
}

StepOptions Run::options_for(const StepPlan &plan) const
{
  StepOptions options{.is_fixed = settings.step_size.has_value(),
                      .longest_step = max_step(),
                      .tolerance = scale.tolerance(t),
                      .transient = planner.switches.transient(plan)};
  if (plan.is_implicit())
    return options;

  const Scheme &scheme = plan.scheme();
  const auto is_rounding_notable = [&](const ErrorScale &own) {
    return scheme.rounding(plan.s) * own.extent().magnitude() >
           notable_rounding * own.tolerance(t).absolute;
  };
  options.in_increments =
      system.takes_increments() && std::ranges::any_of(scale.components, is_rounding_notable);
  if (const std::optional<double> single_error = scheme.single_precision_error(plan.s);
      single_error && system.has_linear_stages()) {
    const bool has_room =
        *single_error < notable_rounding * settings.relative_tolerance &&
        plan.eta * radii.expected().fast < stiffest_in_single_precision && !settings.step_size &&
        system.sum(static_cast<double>(y.size())) >= scheme.fewest_unknowns_for_single_precision();

    options.in_single_precision = settings.precision == Precision::automatic
                                      ? has_room
                                      : settings.precision == Precision::mixed;
  }
  return options;
}

double Run::choose_method(double proposal)
{
  const double factor = choice.revise(proposal, max_step(), radii.expected());
  scale.set_natural_change(choice.natural_change());
  return factor;
}

StepPlan Run::plan_for(const Interval &interval) const
{
  return choice.is_implicit() ? steppers.implicit_plan()
                              : planner.plan(interval.length(), radii.expected());
}

Interval Run::stable_part(Interval interval)
{
  while (true) {
    if (interval.length() > max_stable_step() * (1 + rounding_of_a_step))
      interval = interval.shortened_to(max_stable_step());
    if (averaging.confirm(plan_for(interval), radii.present(), interval, y))
      return interval;
    choose_averaging();
  }
}

void Run::attempt(const StepPlan &plan, const Interval &interval, const StepOptions &options)
{
  steppers.attempt({plan, interval, y, options}, result);
  evaluations += result.evaluations;
}

Trial Run::take(const Interval &interval)
{
  MROCK_ASSERT(interval.begin == t, "a step starts where the run stands");
  const StepPlan plan = plan_for(interval);
  const StepOptions options = options_for(plan);
  attempt(plan, interval, options);
  statistics.max_outer_stages = std::max(statistics.max_outer_stages, plan.s);
  statistics.max_inner_stages = std::max(statistics.max_inner_stages, plan.m);

  const Extents extents = extents_of(y, result.y);
  const Extent extent = extents.whole();
  Tolerances tolerance = scale.tolerance(t, extents, result.rounding);
  const double age = clock_time() - settings.start_time;
  scale.anticipate_products(age, age + interval.length(), extents, tolerance);
  double error_norm = 0;
  for (std::size_t k = 0; k < tolerance.components.size(); ++k) {
    const Tolerance own = tolerance.components[k];
    const std::size_t first = k * scale.rows();
    const auto share = [&, first](std::size_t row) {
      const std::size_t i = first + row;
      return result.error[i] / std::max(own.allowed(y[i]), own.allowed(result.y[i]));
    };
    error_norm = std::max(error_norm, max_norm(system, scale.rows(), share));
  }
  return {.interval = interval,
          .plan = plan,
          .is_single_precision = options.in_single_precision,
          .extents = extents,
          .extent = extent,
          .tolerance = tolerance,
          .report = {.time = origin + interval.end,
                     .step_size = interval.length(),
                     .s = plan.s,
                     .m = plan.m,
                     .eta = plan.eta,
                     .error = std::isinf(extent.change) ? HUGE_VAL : error_norm}};
}

void Run::accept(const Trial &trial)
{
  MROCK_ASSERT(is_defined(trial.radii), "the data are valid at the end of an accepted step");
  system.accept_step({.begin = trial.interval.at(0),
                      .end = trial.interval.at(1),
                      .length = trial.interval.length(),
                      .start = y,
                      .result = result.y,
                      .defect = result.defect,
                      .weights = result.weights,
                      .lowest = trial.extent.lowest,
                      .highest = trial.extent.highest,
                      .earlier_weights = result.earlier_weights,
                      .residual = result.residual});
  steppers.accept(result);
  choice.count(result.cost, trial.interval.length());
  y.swap(result.y);
  t = trial.interval.end;
  planner.side = trial.side;
  scale.record(trial.extents, trial.interval.length());
  radii.advance(trial.radii);
  planner.switches.accept(trial.plan);
  record(trial.radii);
  if (system.revise_split()) {
    radii.reset(system.spectral_radii(trial.interval.at(1), y));
    averaging.forget();
  }
  ++statistics.steps;
  ++statistics.steps_by_method[static_cast<int>(trial.plan.method)];
  statistics.single_precision_steps += trial.is_single_precision ? 1 : 0;
  statistics.multirate_steps += is_multirate(trial.plan.method) ? 1 : 0;
}

void Run::reject()
{
  steppers.reject();
  choice.count(result.cost, 0);
  ++statistics.rejected_steps;
}

void Run::record(const SpectralRadii &met)
{
  SpectralRadii &largest = statistics.largest_radii;
  largest = {std::max(largest.slow, met.slow), std::max(largest.fast, met.fast),
             std::max(largest.whole, met.whole)};
}

void Run::archive(const Archive &archive)
{
  double moved_origin = origin != origin_of(settings) ? origin : HUGE_VAL;
  archive("moved_origin", moved_origin);
  if (archive.is_loading())
    set_origin(std::isfinite(moved_origin) && !settings.step_size ? moved_origin
                                                                  : origin_of(settings));
  double time = clock_time();
  double remainder = archive.is_loading() ? 0 : t - (time - origin);
  archive("time", time);
  archive("time_remainder", remainder);
  if (archive.is_loading())
    t = (time - origin) + remainder;
  archive("state", y, {.transfer = FieldKind::Transfer::conserve});
  archive("steps", statistics.steps);
  if (archive.is_loading()) { // what a snapshot implies that does not count each method
    statistics.steps_by_method = {};
    archive("multirate_steps", statistics.multirate_steps);
    statistics.steps_by_method[static_cast<int>(settings.method)] = statistics.multirate_steps;
    statistics.steps_by_method[static_cast<int>(definition(settings.method).single_rate)] =
        statistics.steps - statistics.multirate_steps;
  }
  for (std::size_t k = 0; k < method_names.size(); ++k)
    archive["steps_by_method"](method_names[k], statistics.steps_by_method[k]);
  archive("single_precision_steps", statistics.single_precision_steps);
  archive("rejected_steps", statistics.rejected_steps);
  archive("multirate_steps", statistics.multirate_steps);
  archive("max_outer_stages", statistics.max_outer_stages);
  archive("max_inner_stages", statistics.max_inner_stages);
  archive("largest_straying", statistics.largest_straying);
  archive("slow_evaluations", evaluations.slow);
  archive("fast_evaluations", evaluations.fast);
  statistics.largest_radii.archive(archive["largest_radii"]);
  radii.archive(archive["planner"]);
  averaging.archive(archive["planner"]);
  planner.side.archive(archive["side_spectra"]);
  planner.switches.archive(archive["switches"]);
  choice.archive(archive["choice"]);
  scale.set_natural_change(choice.natural_change());
  scale.archive(archive["scale"]);
  steppers.archive(archive["steppers"]);
  signals.archive(archive["signals"]);
}

} // namespace mrock
