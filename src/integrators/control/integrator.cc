#include "integrators/integrator.h"

#include "base/assertions.h"
#include "integrators/control/pace.h"
#include "integrators/control/steady_state.h"

namespace mrock {

/// The loop of a run: the pace proposes a step, the run takes it, and the judges pass it or not.
/// After construction it needs either run.start() or a loading archive().
class Integrator::Implementation {
public:
  Implementation(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> y)
      : run(system, settings, std::move(y)),
        pace_(settings.step_size ? make_fixed_pace(run) : make_adaptive_pace(run))
  {}

  StepReport attempt_step(double latest_end, double wanted_time)
  {
    is_sound_ = false; // and stays so if the attempt throws
    const StepReport report = run.settings.method == Method::steady
                                  ? reach_steady_state(run)
                                  : attempt_time_step(latest_end, wanted_time);
    is_sound_ = true;
    return report;
  }

  void forget_history()
  {
    run.forget_history();
    pace_->forget_history();
    needs_restart_ = true;
    keeps_its_pace_ = false;
  }

  void forget_the_system()
  {
    run.steppers.forget_latest();
    run.averaging.forget();
    keeps_its_pace_ |= !needs_restart_;
    needs_restart_ = true;
  }

  /// Saves or loads all but the system.
  void archive(const Archive &archive)
  {
    run.archive(archive);
    pace_->archive(archive);
    archive("needs_restart", needs_restart_);
    archive("keeps_its_pace", keeps_its_pace_);
    if (archive.is_loading())
      is_sound_ = false; // a snapshot that does not say may be that of a failure
    archive("is_sound", is_sound_);
    if (archive.is_loading()) {
      if (!is_sound_)
        pace_->forget_rejections();
      needs_restart_ |= pace_->needs_restart(is_sound_);
    }
  }

  Run run;

private:
  StepReport attempt_time_step(double latest_end, double wanted_time)
  {
    if (std::exchange(needs_restart_, false)) {
      run.restart(keeps_its_pace_ ? latest_end : HUGE_VAL);
      run.choose_averaging();
      if (!std::exchange(keeps_its_pace_, false) || run.settings.step_size)
        pace_->restart();
    }
    run.choose_averaging();

    Trial trial = run.take(pace_->propose(latest_end, wanted_time));
    if (run.settings.revise_error)
      trial.report.error = run.settings.revise_error(trial.report.error);
    for (Judge *judge : pace_->judges())
      if (const Verdict verdict = judge->judge(trial); verdict.action != Verdict::advance) {
        pace_->reject(trial, verdict);
        run.reject();
        return trial.report;
      }

    pace_->accept(trial);
    run.accept(trial);
    needs_restart_ = run.schedule.is_stop(run.t);
    trial.report.accepted = true;
    return trial.report;
  }

  std::unique_ptr<Pace> pace_;
  bool needs_restart_ = true;
  bool keeps_its_pace_ = false; ///< through that restart

  bool is_sound_ = false; ///< the latest attempt has ended without an exception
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

void require_usable(const SplitSystem &system, const IntegratorSettings &settings, std::size_t size)
{
  if (const auto fault = find_fault(settings))
    throw std::invalid_argument(fault->name + ": " + fault->reason);
  require_size_of(system, size);
  require(system.has_implicit_solves() || definition(settings.method).scheme != nullptr,
          "Method: this one needs a system that plays the ImplicitRole");
}

} // namespace

Integrator::Integrator(SplitSystem &system, const IntegratorSettings &settings,
                       std::vector<double> initial_state)
{
  require_usable(system, settings, initial_state.size());
  implementation_ = std::make_unique<Implementation>(system, settings, std::move(initial_state));
  implementation_->run.start();
}

Integrator::Integrator(SplitSystem &system, const IntegratorSettings &settings,
                       const Archive &saved)
{
  require(saved.is_loading(), "a run continues from an archive that is loading");
  std::vector<double> state;
  saved("state", state);
  system.archive(saved["system"]); // first, since it need not answer any question before that
  require_usable(system, settings, state.size());
  implementation_ = std::make_unique<Implementation>(system, settings, std::move(state));
  implementation_->archive(saved);
}

Integrator::~Integrator() = default;

StepReport Integrator::attempt_step(double pause)
{
  return attempt_step(pause, HUGE_VAL);
}

StepReport Integrator::attempt_step(double pause, double wanted_time)
{
  if (finished())
    throw std::logic_error("the integrator is already at the end time");
  return implementation_->attempt_step(pause, wanted_time);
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
  all.slow_evaluations = run.evaluations.slow;
  all.fast_evaluations = run.evaluations.fast;
  all.radius_evaluations = run.system.radius_evaluations() + run.averaging.evaluations();
  all.averaging = run.averaging.rule();
  all.linear_iterations = run.system.linear_iterations();
  return all;
}

bool Integrator::has_dense_output() const
{
  const Run &run = implementation_->run;
  return mrock::has_dense_output(run.settings.method) ||
         (run.settings.hands_over && run.steppers.is_latest_implicit());
}

std::vector<double> Integrator::state_at(double t) const
{
  const Run &run = implementation_->run;
  require(has_dense_output(), "this method has no dense output");
  const Interval step = run.steppers.latest_interval().value_or(Interval{NAN, NAN});
  require(step.end == run.t && t >= run.origin + step.begin && t <= time(),
          "the time is not within the step that has just been accepted");
  const double c = std::clamp((t - run.origin - step.begin) / step.length(), 0.0, 1.0);
  return run.steppers.latest().interpolate(c, run.result.y, run.y); // accept() has swapped the two
}

Snapshot Integrator::snapshot() const
{
  Snapshot snapshot;
  archive({snapshot, Archive::Direction::save});
  return snapshot;
}

void Integrator::archive(const Archive &archive) const
{
  require(!archive.is_loading(), "Integrator::archive() only saves; a constructor loads");
  implementation_->run.system.archive(archive["system"]);
  implementation_->archive(archive);
}

void Integrator::restart()
{
  implementation_->forget_history();
}

void Integrator::restart_smoothly()
{
  implementation_->forget_the_system();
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
  const Archive saved(snapshot, Archive::Direction::load);
  implementation_->run.system.archive(saved["system"]);
  implementation_->archive(saved);
}

} // namespace mrock
