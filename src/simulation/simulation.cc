#include "simulation/simulation.h"

#include "adaptation/cargo.h"
#include "base/text.h"
#include "formulas/switch_times.h"
#include "kernels/flush_to_zero.h"
#include "model/table_ranges.h"
#include "output/progress.h"
#include "simulation/discretization.h"
#include "simulation/doubts.h"
#include "simulation/material_changes.h"
#include "simulation/mesh_control.h"
#include "simulation/recurring_times.h"
#include <fmt/format.h>

namespace mrock {

Simulation::Simulation(Settings settings, const Communicator &processes, bool surveys)
    : settings_(std::move(settings))
{
  IntegratorSettings &time = settings_.integrator;
  const auto *const diffusion = std::get_if<DiffusionSettings>(&settings_.problem);
  const bool is_adapted = diffusion != nullptr && diffusion->mesh.tolerance;
  const Settings given =
      is_adapted || (diffusion != nullptr && diffusion->mesh.has_estimate) ? settings_ : Settings();
  if (diffusion != nullptr) {
    processes_ = processes;
    problem_ =
        make_problem(*diffusion, time, is_adapted && !surveys ? notices_on_given_mesh_ : notices_,
                     processes, surveys);
  } else {
    problem_ = make_problem(std::get<OdeSettings>(settings_.problem), time);
  }

  VariableBox whole = problem_->space();
  whole[var::t] = {time.start_time, time.end_time};
  const DrivingData data = driving_data(settings_);
  events_.emplace(data.expressions, data.time, whole);
  time.resolves = std::bind_front(&EventWatch::resolves, &*events_);
  if (settings_.stop_when && !time.step_size) // or a step may pass over a window in t
    std::ranges::copy(
        switch_times(settings_.stop_when->condition.expression, 0, time.start_time, time.end_time),
        std::back_inserter(time.stop_times));
  if (diffusion != nullptr && !diffusion->cell_conditions.empty()) {

    changes_ = std::make_unique<MaterialChanges>(
        *this, MeshForest(diffusion->mesh, processes),
        [&](double t) { return std::min(frame_time_after(t), row_time_after(t)); });
    discretization().studies().changes_of_cells = changes_->times();
    if (time.step_size)
      std::ranges::copy(changes_->times(), std::back_inserter(time.stop_times));
  }
  stops_on_any_mesh_ = time.stop_times.size();
  attach_problem();
  start();
  control_ = make_mesh_control(*this, given);
  if (!control_ || !control_->adapts())
    notices_.give(notices_on_given_mesh_.all());
}

Simulation::~Simulation() = default;

void Simulation::attach_problem()
{
  std::vector<double> &stops = settings_.integrator.stop_times;
  stops.resize(stops_on_any_mesh_);
  std::ranges::copy(problem_->switches(), std::back_inserter(stops));
  schedule_.emplace(settings_.integrator, 0);
  if (settings_.stop_when)
    stop_when_.emplace(*settings_.stop_when, *problem_);
}

void Simulation::start()
{
  const IntegratorSettings &time = settings_.integrator;
  frame_time_ = sample_time_ = restart_time_ = time.start_time;
  built_for_ = just_after(time.start_time, time);
  has_begun_ = has_stopped_ = false;
  const std::vector<double> initial_state = problem_->initial_state();
  integrator_.emplace(problem_->system(), time, initial_state);
  if (time.method != Method::steady)
    problem_->restart_reports(time.start_time, initial_state);
}

void Simulation::replace_mesh(std::optional<SolverMesh> mesh, std::optional<double> now)
{
  MROCK_ASSERT(mesh || changes_, "something changes");
  // The given mesh calibrates the materials that are absent at the start.
  const bool continues = now || changes_;
  Continuation continuation = discretization().continuation(now);
  integrator_.reset();
  stop_when_.reset();
  problem_.reset(); // first, to save memory

  Presence::Part part;
  if (changes_ && mesh)
    changes_->presence().set_mesh(std::move(*mesh));
  else if (mesh)
    part.share = std::move(mesh->share);
  if (changes_)
    part = changes_->presence().make_part();
  continuation.embedding = part.embedding;
  problem_ =
      make_problem(std::move(part.share), std::get<DiffusionSettings>(settings_.problem),
                   settings_.integrator, notices_, processes_, continues ? &continuation : nullptr);
  attach_problem();
}

void Simulation::start_on(SolverMesh mesh, double relative_tolerance)
{
  settings_.integrator.relative_tolerance = relative_tolerance;
  if (changes_)
    changes_->reset();
  replace_mesh(std::move(mesh), std::nullopt);
  start();
}

Cargo Simulation::cargo() const
{
  State own = state();
  return {std::move(own.values), own.kinds, discretization().operators()};
}

void Simulation::move_to(std::optional<SolverMesh> mesh, const Cargo &cargo,
                         const Interpolation *places)
{
  if (changes_) {
    Snapshot carried = cargo.snapshot();
    changes_->archive({carried, Archive::Direction::load});
  }
  replace_mesh(std::move(mesh), cargo.snapshot().numbers.at("built_for"));
  const Domain &domain = discretization().domain();
  load({cargo.unload(places != nullptr ? places->sources_of(domain)
                                       : Interpolation::Sources::in_place(domain),
                     discretization().operators()),
        {}});
  adapt_to_the_state();
  integrator_->restart_smoothly();
  if (cargo.expects_other_cells())
    count_new_material(cargo);
}

void Simulation::count_new_material(const Cargo &cargo)
{
  const Operators &operators = discretization().operators();
  const std::span<const double> y = integrator_->state();
  for (std::size_t c = 0; c < operators.equations().size(); ++c)
    problem_->add_material(c, operators.equations()[c].enthalpy().total_heat(operators.part(y, c)) -
                                  cargo.heat(c));
  pass_switches();
  problem_->observe(time(), integrator_->state(), {}); // the peaks of the new cells, but no row
}

double Simulation::next_change_of_cells() const
{
  return changes_ ? changes_->next_time() : HUGE_VAL;
}

Discretization &Simulation::discretization() const
{
  MROCK_ASSERT(problem_->discretization() != nullptr, "the problem has a mesh");
  return *problem_->discretization();
}

double Simulation::range_so_far(std::size_t species) const
{
  constexpr double rounding = 1e-9;
  const Range values = problem_->values_so_far(species, "");
  return values.low <= values.high
             ? std::max({values.width(), rounding * values.magnitude(), 1e-290})
             : 0;
}

WholeState Simulation::whole_state() const
{
  WholeState whole = gathered(state(), layout());
  if (control_)
    control_->save(whole);

  return whole;
}

State Simulation::state() const
{
  State state;
  integrator_->archive(state.saving());
  problem_->archive(state.saving()["observed"]);
  if (Discretization *const own = problem_->discretization())
    own->archive(state.saving()["calibration"]);
  if (changes_)
    changes_->archive(state.saving());
  state.values.numbers["frame_time"] = frame_time_;
  state.values.numbers["built_for"] = built_for_;
  state.values.numbers["restart_time"] = restart_time_;
  return state;
}

void Simulation::rebuild(State state)
{
  integrator_.reset();
  state.loading()("built_for", built_for_);
  if (Discretization *const own = problem_->discretization())
    own->archive(state.loading()["calibration"]);
  if (changes_)
    changes_->archive(state.loading());
  if (changes_ && !changes_->presence().has_its_part())
    replace_mesh(std::nullopt, built_for_);
  else
    problem_->rebuild(built_for_);
  load(std::move(state));
}

void Simulation::load(State state)
{
  state.loading()("built_for", built_for_);
  problem_->archive(state.loading()["observed"]);
  integrator_.emplace(problem_->system(), settings_.integrator, state.loading());
  state.loading()("frame_time", frame_time_);
  state.loading()("restart_time", restart_time_);
  sample_time_ = time();
}

void Simulation::jump_to(State state)
{
  rebuild(std::move(state));
  restart();
}

void Simulation::restart()
{
  adapt_to_the_state();
  integrator_->restart();
}

void Simulation::take_over(Simulation &earlier)
{
  if (earlier.control_)
    earlier.control_->catch_up();
  resume(earlier.whole_state(), earlier.frame_time_, {});
  restart();
  if (control_)
    control_->follow_a_jump();
  // The state may be a heat, whose law has changed.
  for (const std::string &name : problem_->field_names()) {
    if (is_at_rest(name))
      continue;
    const std::vector<double> own =
        own_part(whole_field(earlier.field(name), 1, earlier.layout()), layout());
    if (processes_.any(own != field(name)))
      set_field(name, own);
  }
}

void Simulation::split_steps_at(double t)
{
  std::vector<double> &stops = settings_.integrator.stop_times;
  stops.insert(stops.begin(), t);
  ++stops_on_any_mesh_;
  attach_problem();
  rebuild(state());
}

void Simulation::adapt_to_the_state()
{
  restart_time_ = HUGE_VAL;
  problem_->adapt_to(Interval{time(), settings_.integrator.end_time}.at(0), integrator_->state());
}

void Simulation::resume(const WholeState &whole, double time_of_latest_frame, const Origin &origin)
{
  if (control_)
    control_->resume(whole, origin);
  if (changes_) {
    changes_->resume(whole, origin);
    replace_mesh(std::nullopt, std::nullopt);
    start();
  }
  State resumed = state();
  // The checkpoint of an earlier release has no energies, which then count from here.
  std::erase_if(resumed.values.numbers,
                [](const auto &number) { return number.first.starts_with("observed.energies."); });
  resumed.values.numbers["restart_time"] = HUGE_VAL;

  scatter(whole, resumed, layout(), origin);
  resumed.values.numbers["frame_time"] = time_of_latest_frame;
  // The timetable follows the frames, which may be others now. Past events find nothing to do.
  if (changes_)
    resumed.values.numbers["material.next_event"] = 0;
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

bool Simulation::is_at_rest(const std::string &name) const
{
  const auto *const diffusion = std::get_if<DiffusionSettings>(&settings_.problem);
  return diffusion != nullptr && diffusion->model.species[number_of_field(name)].is_at_rest;
}

std::vector<double> Simulation::settled_state() const
{
  std::vector<double> y(integrator_->state().begin(), integrator_->state().end());
  if (std::isinf(restart_time_)) // no step has followed a jump yet
    problem_->settle(just_after(time(), settings_.integrator), y);
  return y;
}

std::vector<double> Simulation::field(const std::string &name) const
{
  return problem_->field(number_of_field(name), settled_state());
}

void Simulation::set_field(const std::string &name, std::span<const double> values)
{
  const std::size_t size = field(name).size();
  if (processes_.any(values.size() != size))
    throw std::invalid_argument(fmt::format("the field {} needs {} values, and has been given {}",
                                            quote(name), size, values.size()));
  if (!processes_.all(std::ranges::all_of(values, [](double u) { return std::isfinite(u); })))
    throw std::invalid_argument(fmt::format("a value for the field {} is not finite", quote(name)));

  if (is_at_rest(name))
    throw std::invalid_argument(
        fmt::format("the field {} has Capacity = 0, and so follows from the others", quote(name)));
  if (control_)
    control_->set_field(name, values);
  std::vector<double> y(integrator_->state().begin(), integrator_->state().end());
  problem_->set_field(number_of_field(name), values, y);
  State changed = state();
  changed.values.fields.at("state") = std::move(y);
  jump_to(std::move(changed));
}

bool Simulation::keeps_bounds() const
{
  const auto *const diffusion = std::get_if<DiffusionSettings>(&settings_.problem);
  return diffusion != nullptr && diffusion->solver.keeps_bounds;
}

double Simulation::frame_time_after(double t) const
{
  if (!problem_->has_frames())
    return HUGE_VAL;
  const RecurringTimes frames{settings_.integrator.start_time, settings_.output.interval};
  return frames.first_until(t, settings_.integrator.end_time);
}

double Simulation::row_time_after(double t) const
{
  const std::vector<double> &times = settings_.output.times.value;
  const auto row =
      std::ranges::partition_point(times, [&](double own) { return !Schedule::is_before(t, own); });
  return row == times.end() ? HUGE_VAL : *row;
}

double Simulation::next_sample_time() const
{
  const double frame = next_frame_time();
  const double row = row_time_after(sample_time_);
  return std::isinf(row) || Schedule::is_before(frame, row) ? frame : row;
}

void Simulation::sample(double t, std::span<const double> y, bool is_last,
                        const Problem::StateOnTheWay &on_the_way)
{
  const bool is_frame =
      problem_->has_frames() && (is_last || !Schedule::is_before(t, next_frame_time()));
  if (is_frame)
    problem_->note_frame(t, y);
  const Sample sample{t, y, problem_->observe(t, y, on_the_way), is_frame};
  if (control_)
    control_->follow(t, y, is_frame);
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
  if (has_begun_)
    return;
  if (const Stopwatch clock; control_) {
    control_->begin();
    meshing_seconds_ += clock.seconds();
  }
  if (changes_ && !changes_->presence().has_its_part()) {
    changes_->reset();
    replace_mesh(std::nullopt, std::nullopt);
    start();
  }
  has_begun_ = true;
  if (settings_.integrator.method == Method::steady)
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
    std::vector<double> y(result.begin(), result.end());
    if (t >= time())
      return y;
    if (is_smooth)
      y = integrator_->state_at(t);
    else
      for (std::size_t i = 0; i < start.size(); ++i)
        y[i] = std::lerp(start[i], y[i], (t - begin) / (time() - begin));
    problem_->settle(Interval{begin, time()}.at((t - begin) / (time() - begin)), y);
    return y;
  };
  const auto sample_at = [&](double t, std::span<const double> y, bool is_last) {
    const auto on_the_way = [&, from = sample_time_](double c) {
      return state_at(std::lerp(from, t, c));
    };
    sample(t, y, is_last, is_smooth ? on_the_way : Problem::StateOnTheWay());
  };

  problem_->end_step(time(), result);
  std::optional<double> stop =
      stop_when_ ? stop_when_->first_in({begin, time()}, state_at) : std::nullopt;
  const std::optional<double> removal =
      changes_ ? changes_->first_removal({begin, stop.value_or(time())}, state_at) : std::nullopt;
  has_stopped_ = stop && !removal;
  stop = removal ? removal : stop;
  const bool is_cut = stop && Schedule::is_before(*stop, time());
  const double end = is_cut ? *stop : time();
  if (is_smooth && !settings_.integrator.step_size) // fixed steps give their own frames
    for (double t = next_sample_time(); Schedule::is_before(t, end); t = next_sample_time())
      sample_at(t, state_at(t), false);
  if (!is_cut)
    return sample_at(end, result, finished());

  std::vector<double> y = state_at(end);
  sample_at(end, y, has_stopped_);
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
  on_attempt();
  if ((control_ || changes_) && settings_.integrator.method != Method::steady) {
    const Stopwatch clock;
    if (control_)
      pause = std::min(pause, control_->prepare_step());
    if (changes_)
      changes_->prepare_step();
    pause = std::min(pause, next_change_of_cells());
    meshing_seconds_ += clock.seconds();
  }
  if (settings_.integrator.method != Method::steady)
    pass_switches();
  const double from = time();
  std::vector<double> start;
  if (stop_when_ || changes_) // in case the step has no interpolant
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
    follow_step(from, start);
  if (report.accepted && report.time != time()) {
    report.step_size -= report.time - time();
    report.time = time();
  }
  if (listener_ != nullptr)
    listener_->on_step(report);
  if (control_ && report.accepted && control_->asks_for_another_pass()) {
    has_begun_ = false;
    if (listener_ != nullptr)
      listener_->on_new_pass();
    begin();
  }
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
  if (control_)
    control_->conclude();
  if (changes_)
    changes_->conclude();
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
