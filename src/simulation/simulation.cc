#include "simulation/simulation.h"

#include "base/text.h"
#include "kernels/flush_to_zero.h"
#include "output/progress.h"
#include "simulation/doubts.h"
#include "simulation/recurring_times.h"
#include <fmt/format.h>

namespace mrock {

Simulation::Simulation(Settings settings, const Communicator &processes, bool surveys)
    : settings_(std::move(settings)), frame_time_(settings_.integrator.start_time)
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

  integrator_.emplace(problem_->system(), time, problem_->initial_state());
}

State Simulation::state() const
{
  State state;
  integrator_->archive(state.saving());
  problem_->archive(state.saving()["observed"]);
  state.values.numbers["frame_time"] = frame_time_;
  return state;
}

void Simulation::rebuild(State state)
{
  integrator_.reset();
  problem_->rebuild();
  problem_->archive(state.loading()["observed"]);
  integrator_.emplace(problem_->system(), settings_.integrator, state.loading());
  state.loading()("frame_time", frame_time_);
}

void Simulation::resume(const Snapshot &whole, double time_of_latest_frame, const Origin &origin)
{
  State resumed = state();

  scatter(whole, resumed, layout(), origin);
  resumed.values.numbers["frame_time"] = time_of_latest_frame;
  rebuild(std::move(resumed));
  has_begun_ = true;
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
  rebuild(std::move(changed));
  integrator_->restart();
}

// Fixed steps give their own frames, and values between two steps may leave the bounds.
bool Simulation::interpolates_frames() const
{
  const auto *const diffusion = std::get_if<DiffusionSettings>(&settings_.problem);
  return integrator_->has_dense_output() && !settings_.integrator.step_size &&
         diffusion != nullptr && !diffusion->solver.keeps_bounds;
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

void Simulation::sample(double t, std::span<const double> y, bool is_frame)
{
  const Sample sample{t, y, problem_->observe(t, y), is_frame && problem_->has_frames()};
  if (sample.is_frame)
    frame_time_ = t;
  if (listener_ != nullptr)
    listener_->on_sample(sample);
}

// The start of the search for a steady state is only a guess.
void Simulation::begin()
{
  if (!std::exchange(has_begun_, true) && settings_.integrator.method != Method::steady)
    sample(time(), integrator_->state(), true);
}

StepReport Simulation::step(double pause)
{
  begin();
  const bool interpolates = interpolates_frames();
  StepReport report;
  {
    const Stopwatch clock;
    const FlushToZero flush;
    report = integrator_->attempt_step(interpolates ? pause : std::min(pause, next_frame_time()));
    stepping_seconds_ += clock.seconds();
  }
  if (listener_ != nullptr)
    listener_->on_step(report);
  if (!report.accepted)
    return report;

  if (interpolates)
    while (Schedule::is_before(next_frame_time(), time()))
      sample(next_frame_time(), integrator_->state_at(next_frame_time()), true);
  sample(time(), integrator_->state(),
         finished() || !Schedule::is_before(time(), next_frame_time()));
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
  if (finished())
    notices_.give(doubts_about({settings_.integrator, integrator_->statistics(),
                                problem_->heat_balance(), events_->has_given_up()}));
}

} // namespace mrock
