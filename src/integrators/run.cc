#include "integrators/run.h"

#include "base/assertions.h"
#include "integrators/failure.h"
#include "integrators/norms.h"

namespace mrock {
namespace {

/// Stages hold increments once their rounding would take this share of the tolerance.
constexpr double notable_rounding = 0.01;

/// Every time in such a run is so near its start that their difference is exact.
double origin_of(const IntegratorSettings &settings)
{
  const bool is_late =
      std::abs(settings.start_time) > 16 * (settings.end_time - settings.start_time);
  return is_late ? settings.start_time : 0;
}

} // namespace

Run::Run(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> initial_state)
    : system(system), settings(settings), origin(origin_of(settings)), schedule(settings, origin),
      stepper(system), planner(system, settings), averaging(system, settings.averaging),
      scale(settings,
            definition(settings.method).scheme.natural_change(settings.relative_tolerance),
            system.may_amplify()),
      t(settings.start_time - origin), y(std::move(initial_state))
{
  const Interval first = window();
  system.begin_step(first.at(0), first.at(1), y);
}

double Run::short_step() const
{
  return Schedule::resolution * std::abs(t);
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

void Run::restart()
{
  const Interval next = window();
  system.begin_step(next.at(0), next.at(1), y);
  const Extent extent = Extent::of(system, y, y);
  const SpectralRadii measured =
      std::isinf(extent.change) ? undefined_radii : system.spectral_radii(next.at(0), y);
  if (!is_defined(measured))
    throw failure::invalid_data(clock_time(), system.diagnose(next.at(0), y));
  scale.record(extent, 0);
  radii.reset(measured);
  record(measured);
}

void Run::choose_averaging()
{
  if (planner.has_fast_part())
    averaging.settle(planner.rule, radii.present(), window(), y);
  planner.rule.averaging = averaging.rule();
}

Trial Run::take(const Interval &interval)
{
  MROCK_ASSERT(interval.begin == t, "a step starts where the run stands");
  const StepPlan plan = planner.plan(interval.length(), radii.expected());
  const double rounding =
      definition(plan.method).scheme.rounding(plan.s) * scale.extent().magnitude();
  const bool in_increments =
      system.takes_increments() && rounding > notable_rounding * scale.tolerance(t).absolute;
  stepper.step(plan, interval, y, in_increments);
  statistics.max_outer_stages = std::max(statistics.max_outer_stages, plan.s);
  statistics.max_inner_stages = std::max(statistics.max_inner_stages, plan.m);

  const auto &result = stepper.result();
  const auto error = stepper.error();
  const Extent extent = Extent::of(system, y, result);
  const Tolerance tolerance = scale.tolerance(t, extent, in_increments ? 0 : rounding);
  const double error_norm = max_norm(system, y.size(), [&](std::size_t i) {
    return error[i] / std::max(tolerance.allowed(y[i]), tolerance.allowed(result[i]));
  });
  return {interval, plan, extent, tolerance,
          StepReport{.time = origin + interval.end,
                     .step_size = interval.length(),
                     .s = plan.s,
                     .m = plan.m,
                     .eta = plan.eta,
                     .error = std::isinf(extent.change) ? HUGE_VAL : error_norm}};
}

void Run::accept(const Trial &trial)
{
  MROCK_ASSERT(is_defined(trial.radii), "the data are valid at the end of an accepted step");
  system.accept_step(
      {trial.interval.at(0), trial.interval.at(1), trial.interval.length(), y, stepper.result(),
       is_multirate(trial.plan.method) ? stepper.defect() : std::span<const double>(),
       trial.extent.lowest, trial.extent.highest});
  y.swap(stepper.result());
  t = trial.interval.end;
  scale.record(trial.extent, trial.interval.length());
  radii.advance(trial.radii);
  record(trial.radii);
  if (system.revise_split()) {
    radii.reset(system.spectral_radii(trial.interval.at(1), y));
    averaging.forget();
  }
  ++statistics.steps;
  statistics.multirate_steps += is_multirate(trial.plan.method) ? 1 : 0;
}

void Run::record(const SpectralRadii &met)
{
  SpectralRadii &largest = statistics.largest_radii;
  largest = {std::max(largest.slow, met.slow), std::max(largest.fast, met.fast),
             std::max(largest.whole, met.whole)};
}

void Run::archive(const Archive &archive)
{
  double time = clock_time();
  double remainder = archive.is_loading() ? 0 : t - (time - origin);
  archive("time", time);
  archive("time_remainder", remainder);
  if (archive.is_loading())
    t = (time - origin) + remainder;
  archive("state", y);
  archive("steps", statistics.steps);
  archive("rejected_steps", statistics.rejected_steps);
  archive("multirate_steps", statistics.multirate_steps);
  archive("max_outer_stages", statistics.max_outer_stages);
  archive("max_inner_stages", statistics.max_inner_stages);
  archive("largest_straying", statistics.largest_straying);
  archive("slow_evaluations", stepper.evaluations().slow);
  archive("fast_evaluations", stepper.evaluations().fast);
  statistics.largest_radii.archive(archive["largest_radii"]);
  radii.archive(archive["planner"]);
  averaging.archive(archive["planner"]);
  scale.archive(archive["scale"]);
  system.archive(archive["system"]);
}

} // namespace mrock
