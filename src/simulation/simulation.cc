#include "simulation/simulation.h"

#include "base/text.h"
#include "formulas/switch_times.h"
#include "kernels/flush_to_zero.h"
#include "model/table_ranges.h"
#include "output/progress.h"
#include "simulation/discretization.h"
#include "simulation/doubts.h"
#include "simulation/recurring_times.h"
#include <fmt/format.h>

namespace mrock {

Simulation::Simulation(Settings settings, const Communicator &processes, bool surveys)
    : settings_(std::move(settings)), frame_time_(settings_.integrator.start_time),
      sample_time_(frame_time_), built_for_(just_after(frame_time_, settings_.integrator)),
      restart_time_(frame_time_)
{
  IntegratorSettings &time = settings_.integrator;
  if (const auto *diffusion = std::get_if<DiffusionSettings>(&settings_.problem)) {
    processes_ = processes;
    problem_ = make_problem(*diffusion, time, notices_, processes, surveys);
  } else {
    problem_ = make_problem(std::get<OdeSettings>(settings_.problem), time);
  }

  VariableBox whole = problem_->space();
  whole[var::t] = {time.start_time, time.end_time};
  const DrivingData data = driving_data(settings_);
  events_.emplace(data.expressions, data.time, whole);
  time.resolves = std::bind_front(&EventWatch::resolves, &*events_);

  std::ranges::copy(problem_->switches(), std::back_inserter(time.stop_times));
  if (settings_.stop_when) {
    stop_when_.emplace(*settings_.stop_when, *problem_);
    if (!time.step_size) // or a step may pass over a window in t
      std::ranges::copy(switch_times(settings_.stop_when->condition.expression, 0, time.start_time,
                                     time.end_time),
                        std::back_inserter(time.stop_times));
  }
  schedule_.emplace(time, 0);
  const std::vector<double> initial_state = problem_->initial_state();
  integrator_.emplace(problem_->system(), time, initial_state);
  if (time.method != Method::steady)
    problem_->restart_reports(time.start_time, initial_state);
}

State Simulation::state() const
{
  State state;
  integrator_->archive(state.saving());
  problem_->archive(state.saving()["observed"]);
  state.values.numbers["frame_time"] = frame_time_;
  state.values.numbers["built_for"] = built_for_;
  state.values.numbers["restart_time"] = restart_time_;
  return state;
}

void Simulation::rebuild(State state)
{
  integrator_.reset();
  state.loading()("built_for", built_for_);
  problem_->rebuild(built_for_);
  problem_->archive(state.loading()["observed"]);
  integrator_.emplace(problem_->system(), settings_.integrator, state.loading());
  state.loading()("frame_time", frame_time_);
  state.loading()("restart_time", restart_time_);
  sample_time_ = time();
}

void Simulation::jump_to(State state)
{
  state.values.numbers["restart_time"] = HUGE_VAL;
  rebuild(std::move(state));
  problem_->adapt_to(Interval{time(), settings_.integrator.end_time}.at(0), integrator_->state());
  integrator_->restart();
}

void Simulation::resume(const Snapshot &whole, double time_of_latest_frame, const Origin &origin)
{
  State resumed = state();
  // The checkpoint of an earlier release has no energies, which then count from here.
  std::erase_if(resumed.values.numbers,
                [](const auto &number) { return number.first.starts_with("observed.energies."); });
  resumed.values.numbers["restart_time"] = HUGE_VAL;

  scatter(whole, resumed, layout(), origin);
  resumed.values.numbers["frame_time"] = time_of_latest_frame;
  rebuild(std::move(resumed));
  has_begun_ = true;
  stop_if_due();
}

std::size_t Simulation::number_of_field(const std::string &name) const
{
  const std::vector<std::string> names = problem_->field_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw std::invalid_argument(
        fmt::format("there is no field {}; {}", quote(name), suggest(name, names)));
  return found - names.begin();
}

std::vector<double> Simulation::field(const std::string &name) const
{
  return problem_->field(number_of_field(name), integrator_->state());
}

void Simulation::set_field(const std::string &name, std::span<const double> values)
{
  const std::size_t size = field(name).size();
  if (processes_.any(values.size() != size))
    throw std::invalid_argument(fmt::format("the field {} needs {} values, and has been given {}",
                                            quote(name), size, values.size()));
  if (!processes_.all(std::ranges::all_of(values, [](double u) { return std::isfinite(u); })))
    throw std::invalid_argument(fmt::format("a value for the field {} is not finite", quote(name)));

  State changed = state();
  problem_->set_field(number_of_field(name), values, changed.values.fields.at("state"));
  jump_to(std::move(changed));
}

bool Simulation::keeps_bounds() const
{
  const auto *const diffusion = std::get_if<DiffusionSettings>(&settings_.problem);
  return diffusion != nullptr && diffusion->solver.keeps_bounds;
}

double Simulation::next_frame_time() const
{
  if (!problem_->has_frames())
    return HUGE_VAL;
  const RecurringTimes frames{settings_.integrator.start_time, settings_.output.interval};
  const double next = frames.first_after(frame_time_);
  const double end = settings_.integrator.end_time;
  return next < end - RecurringTimes::rounding * frames.interval ? next : end;
}

double Simulation::next_sample_time() const
{
  const std::vector<double> &times = settings_.output.times.value;
  const auto row = std::ranges::partition_point(
      times, [&](double t) { return !Schedule::is_before(sample_time_, t); });
  const double frame = next_frame_time();
  return row == times.end() || Schedule::is_before(frame, *row) ? frame : *row;
}

void Simulation::sample(double t, std::span<const double> y, bool is_last,
                        const Problem::StateOnTheWay &on_the_way)
{
  const bool is_frame =
      problem_->has_frames() && (is_last || !Schedule::is_before(t, next_frame_time()));
  const Sample sample{t, y, problem_->observe(t, y, on_the_way), is_frame};
  sample_time_ = t;
  if (is_frame)
    frame_time_ = t;
  if (listener_ != nullptr)
    listener_->on_sample(sample);
}

void Simulation::stop_if_due()
{
  has_stopped_ = stop_when_ && stop_when_->holds(time(), integrator_->state());
  if (has_stopped_)
    notices_.give(
        fmt::format("Stop when holds already at t = {:.10g}, so the run takes no step.", time()));
}

// The start of the search for a steady state is only a guess.
void Simulation::begin()
{
  if (std::exchange(has_begun_, true) || settings_.integrator.method == Method::steady)
    return;
  pass_switches();
  sample(time(), integrator_->state(), true);
  stop_if_due();
}

void Simulation::pass_switches()
{
  if (const double soon = just_after(time(), settings_.integrator); !problem_->suits(soon)) {
    State changed = state();
    problem_->convert(changed.values.fields.at("state"), soon);
    changed.values.numbers["built_for"] = soon;
    jump_to(std::move(changed));
  }
  const double due = std::isinf(restart_time_) ? time() : schedule_->next_stop(restart_time_);
  if (Schedule::is_before(time(), due))
    return;
  problem_->restart_reports(time(), integrator_->state());
  restart_time_ = std::max(time(), due);
}

void Simulation::follow_step(double begin, std::span<const double> start)
{
  const std::span<const double> result = integrator_->state();
  // An interpolant may leave the bounds.
  const bool is_smooth = integrator_->has_dense_output() && !keeps_bounds() && begin < time();
  const auto state_at = [&](double t) {
    if (is_smooth && t < time())
      return integrator_->state_at(t);
    std::vector<double> y(result.begin(), result.end());
    for (std::size_t i = 0; i < start.size() && t < time(); ++i)
      y[i] = std::lerp(start[i], y[i], (t - begin) / (time() - begin));
    return y;
  };
  const auto sample_at = [&](double t, std::span<const double> y, bool is_last) {
    const auto on_the_way = [&, from = sample_time_](double c) {
      return state_at(std::lerp(from, t, c));
    };
    sample(t, y, is_last, is_smooth ? on_the_way : Problem::StateOnTheWay());
  };

  problem_->end_step(time(), result);
  const auto stop = stop_when_ ? stop_when_->first_in({begin, time()}, state_at) : std::nullopt;
  has_stopped_ = stop.has_value();
  const bool is_cut = stop && Schedule::is_before(*stop, time());
  const double end = is_cut ? *stop : time();
  if (is_smooth && !settings_.integrator.step_size) // fixed steps give their own frames
    for (double t = next_sample_time(); Schedule::is_before(t, end); t = next_sample_time())
      sample_at(t, state_at(t), false);
  if (!is_cut)
    return sample_at(end, result, finished());

  std::vector<double> y = state_at(end);
  sample_at(end, y, true);
  State cut = state();
  cut.values.fields["state"] = std::move(y);
  cut.values.numbers["time"] = end;
  cut.values.numbers["time_remainder"] = 0;
  jump_to(std::move(cut));
}

StepReport Simulation::step(double pause)
{
  begin();
  if (has_stopped_)
    return {.time = time()};
  if (settings_.integrator.method != Method::steady)
    pass_switches();
  const double begin = time();
  std::vector<double> start;
  if (stop_when_) // in case the step has no interpolant
    start.assign(integrator_->state().begin(), integrator_->state().end());

  StepReport report;
  {
    const Stopwatch clock;
    const FlushToZero flush;
    report = integrator_->attempt_step(keeps_bounds() ? std::min(pause, next_sample_time()) : pause,
                                       next_sample_time());
    stepping_seconds_ += clock.seconds();
  }
  if (report.accepted)
    follow_step(begin, start);
  if (has_stopped_) {
    report.step_size -= report.time - time();
    report.time = time();
  }
  if (listener_ != nullptr)
    listener_->on_step(report);
  return report;
}

void Simulation::advance_to(double t)
{
  while (!finished() && Schedule::is_before(time(), t))
    step(t);
}

void Simulation::conclude()
{
  problem_->conclude();
  const IntegratorSettings &time = settings_.integrator;
  notices_.give(tables_left_in_time(
      settings_, {time.method == Method::steady ? time.end_time : time.start_time, this->time()}));
  notices_.give(
      tables_left_by_solution(settings_, std::bind_front(&Problem::values_so_far, problem_.get())));
  if (!finished())
    return;
  notices_.give(doubts_about(
      {time, integrator_->statistics(), problem_->heat_balance(), events_->has_given_up()}));
  if (stop_when_ && !has_stopped_)
    notices_.give("Stop when has not come true, so the run has gone on to its End time.");
  for (const double t : settings_.output.times.value)
    if (Schedule::is_before(t, time.start_time) || Schedule::is_before(time.end_time, t))
      notices_.give_once(
          "a time outside the run",
          fmt::format("Output/Times has {}, which lies outside the run and gets no row.", t));
}

} // namespace mrock
