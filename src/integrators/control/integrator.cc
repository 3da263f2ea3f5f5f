#include "integrators/integrator.h"

#include "base/assertions.h"
#include "integrators/control/pace.h"
#include "integrators/control/steady_state.h"

namespace mrock {

/// The loop of a run: the pace proposes a step, the run takes it, and the judges pass it or not.
class Integrator::Implementation {
public:
  Implementation(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> y)
      : run(system, settings, std::move(y)),
        pace_(settings.step_size ? make_fixed_pace(run) : make_adaptive_pace(run))
  {}

  StepReport attempt_step(double latest_end)
  {
    if (run.settings.method == Method::steady)
      return reach_steady_state(run);
    if (std::exchange(needs_restart_, false)) {
      run.restart();
      run.choose_averaging();
      pace_->restart();
    }
    run.choose_averaging();

    Trial trial = run.take(pace_->propose(latest_end - run.origin));
    for (Judge *judge : pace_->judges())
      if (const Verdict verdict = judge->judge(trial); verdict.action != Verdict::advance) {
        pace_->reject(trial, verdict);
        ++run.statistics.rejected_steps;
        return trial.report;
      }

    pace_->accept(trial);
    run.accept(trial);
    needs_restart_ = run.schedule.is_stop(run.t);
    trial.report.accepted = true;
    return trial.report;
  }

  void archive(const Archive &archive)
  {
    run.archive(archive);
    pace_->archive(archive);
    archive("needs_restart", needs_restart_);
    needs_restart_ |= archive.is_loading() && pace_->needs_restart();
  }

  Run run;

private:
  std::unique_ptr<Pace> pace_;
  bool needs_restart_ = true;
};

namespace {

void require_size_of(const SplitSystem &system, std::size_t size)
{
  const std::size_t weights = system.weights().size();
  const std::size_t expected = system.known_size().value_or(weights > 0 ? weights : size);
  const std::string state = "the initial state has " + std::to_string(size) + " values";
  require(size == expected, state + ", and the system " + std::to_string(expected) + " unknowns");
  for (const Index i : system.fast_support())
    if (i >= size)
      require(false, state + ", and the fast support lists unknown " + std::to_string(i));
}

} // namespace

Integrator::Integrator(SplitSystem &system, const IntegratorSettings &settings,
                       std::vector<double> initial_state)
{
  if (const auto fault = find_fault(settings))
    throw std::invalid_argument(fault->name + ": " + fault->reason);
  require_size_of(system, initial_state.size());
  require(system.has_implicit_solves() ||
              (settings.method != Method::implicit && settings.method != Method::steady),
          "Method: this one needs a system that plays the ImplicitRole");
  implementation_ = std::make_unique<Implementation>(system, settings, std::move(initial_state));
}

Integrator::~Integrator() = default;

StepReport Integrator::attempt_step(double pause)
{
  if (finished())
    throw std::logic_error("the integrator is already at the end time");
  return implementation_->attempt_step(pause);
}

void Integrator::run()
{
  while (!finished())
    attempt_step();
}

bool Integrator::finished() const
{
  return implementation_->run.time_left() <= 0;
}

double Integrator::time() const
{
  return implementation_->run.clock_time();
}

std::span<const double> Integrator::state() const
{
  return implementation_->run.y;
}

Statistics Integrator::statistics() const
{
  const Run &run = implementation_->run;
  Statistics all = run.statistics;
  all.slow_evaluations = run.stepper.evaluations().slow;
  all.fast_evaluations = run.stepper.evaluations().fast;
  all.radius_evaluations = run.system.radius_evaluations() + run.averaging.evaluations();
  all.averaging = run.averaging.rule();
  all.linear_iterations = run.system.linear_iterations();
  return all;
}

bool Integrator::has_dense_output() const
{
  const Method method = implementation_->run.settings.method;
  return method != Method::steady && definition(method).scheme.has_dense_output();
}

std::vector<double> Integrator::state_at(double t) const
{
  const Run &run = implementation_->run;
  const StepWork &step = run.stepper.latest();
  const double c = (t - run.origin - step.interval.begin) / step.interval.length();
  require(has_dense_output(), "this method has no dense output");
  require(step.interval.end == run.t && c >= 0 && t <= time(),
          "the time is not within the step that has just been accepted");
  return step.interpolant.at(c, step.result, run.y); // the two have changed places
}

Snapshot Integrator::snapshot() const
{
  Snapshot snapshot;
  implementation_->archive({snapshot, Archive::Direction::save});
  return snapshot;
}

void Integrator::restore(Snapshot snapshot)
{
  // A system may keep fields of other sizes. Those that it has now show what they should be.
  const Snapshot present = this->snapshot();
  for (const auto &[name, field] : snapshot.fields) {
    const auto own = present.fields.find(name);
    if (own == present.fields.end() || (name != "state" && (field.empty() || own->second.empty())))
      continue;
    const bool has_all_unknowns = own->second.size() == state().size();
    require(!has_all_unknowns || field.size() == state().size(),
            "the snapshot's field " + name + " has " + std::to_string(field.size()) +
                " values, and the system " + std::to_string(state().size()) + " unknowns");
  }
  implementation_->archive({snapshot, Archive::Direction::load});
}

} // namespace mrock
