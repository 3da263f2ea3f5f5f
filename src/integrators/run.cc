#include "integrators/run.h"

#include "base/assertions.h"
#include "integrators/failure.h"
#include "integrators/norms.h"

namespace mrock {

Run::Run(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> initial_state)
    : system(system), settings(settings), schedule(settings), stepper(system),
      planner(system, settings), averaging(system, settings.averaging), scale(settings),
      t(settings.start_time), y(std::move(initial_state))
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
  return {t, std::min(t + max_step(), schedule.next_stop(t))};
}

void Run::restart()
{
  const Interval next = window();
  system.begin_step(next.at(0), next.at(1), y);
  const double magnitude = max_norm(system, y);
  scale.record(magnitude);
  const SpectralRadii measured =
      std::isinf(magnitude) ? undefined_radii : system.spectral_radii(next.at(0), y);
  if (!is_defined(measured))
    throw failure::invalid_data(t, system.diagnose(next.at(0), y));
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
  stepper.step(plan, interval, y);
  statistics.max_outer_stages = std::max(statistics.max_outer_stages, plan.s);
  statistics.max_inner_stages = std::max(statistics.max_inner_stages, plan.m);

  const auto &result = stepper.result();
  const auto error = stepper.error();
  const double magnitude = max_norm(system, result);
  const Tolerance tolerance = scale.tolerance(t, magnitude);
  const double error_norm = max_norm(system, y.size(), [&](std::size_t i) {
    return error[i] / tolerance.allowed(std::max(std::abs(y[i]), std::abs(result[i])));
  });
  return {interval, plan, magnitude, tolerance,
          StepReport{.time = interval.end,
                     .step_size = interval.length(),
                     .s = plan.s,
                     .m = plan.m,
                     .eta = plan.eta,
                     .error = std::isinf(magnitude) ? HUGE_VAL : error_norm}};
}

void Run::accept(const Trial &trial)
{
  MROCK_ASSERT(is_defined(trial.radii), "the data are valid at the end of an accepted step");
  y.swap(stepper.result());
  t = trial.interval.end;
  scale.record(trial.magnitude);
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
  archive("time", t);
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
  scale.archive(archive);
  system.archive(archive["system"]);
}

} // namespace mrock
