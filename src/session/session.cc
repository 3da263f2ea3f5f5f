#include "session/session.h"

#include "app/recorder.h"
#include "base/text.h"
#include "meshing/build_mesh.h"
#include "reports/probes.h"
#include "session/gathered_mesh.h"
#include "session/table_keeper.h"
#include "simulation/discretization.h"
#include "simulation/mesh_control.h"
#include "simulation/summary.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace mrock {

namespace {

void require_finite(std::span<const double> values, const std::string &what)
{
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    throw InputError({}, what + " is NaN or infinite");
}

void require_not_before(double t, double now, const char *verb)
{
  require_finite({&t, 1}, "a time");
  if (Schedule::is_before(t, now))
    throw InputError(
        {}, fmt::format("the time {} is in the past, since the run {} at t = {}", t, verb, now));
}

const MeshSettings *mesh_of(const Settings &settings)
{
  const auto *const problem = std::get_if<DiffusionSettings>(&settings.problem);
  return problem != nullptr ? &problem->mesh : nullptr;
}

} // namespace

void Session::Input::set_constants(const Constants &constants)
{
  const std::vector<std::string> known = parameters.constant_names();
  for (const auto &[name, value] : constants) {
    if (std::ranges::count(known, name) == 0)
      throw InputError({}, fmt::format("there is no constant {}; {}", quote(name),
                                       known.empty() ? "the entry Constants defines none"
                                                     : suggest(name, known)));
    require_finite({&value, 1}, "the constant " + name);
    parameters.assign(fmt::format("Constants={}={}", name, value));
  }
}

void Session::Input::set_end_time(double t)
{
  parameters.assign(fmt::format("Time/End time={}", t));
}

Session::Session(Parameters parameters, std::string name, Supplements supplements,
                 const Constants &constants, const Communicator &processes)
    : input_{std::move(parameters), std::move(supplements)}, name_(std::move(name)),
      processes_(processes)
{
  input_.set_constants(constants);
  input_of_run_ = input_;
  run_ = steerable_run(settings_of(input_));
}

Settings Session::settings_of(const Input &input)
{
  Settings settings = read_settings(input.parameters, name_, input.supplements);
  auto *const problem = std::get_if<DiffusionSettings>(&settings.problem);
  if (problem == nullptr)
    return settings;
  MeshSettings &mesh = problem->mesh;
  mesh.built = mesh_settings_.built;
  if (mesh.built && mesh == mesh_settings_)
    return settings;
  mesh.built.reset();
  ImportedMesh built;
  processes_.on_first([&] { built = build_mesh(mesh); });
  mesh.built = std::make_shared<const ImportedMesh>(std::move(built));
  mesh_settings_ = mesh;
  return settings;
}

std::unique_ptr<Simulation> Session::steerable_run(Settings settings) const
{
  auto run = std::make_unique<Simulation>(std::move(settings), processes_);
  if (MeshControl *const control = run->mesh_control())
    control->expect_steering();
  return run;
}

Simulation &Session::run()
{
  if (!run_)
    run_ = steerable_run(settings_of(input_of_run_));
  run_->begin();
  return *run_;
}

Discretization &Session::discretization()
{
  if (run().problem().discretization() == nullptr)
    throw InputError({}, "this problem is an ODE, and has no mesh");
  return run_->discretization();
}

Session::Result Session::solve(const Constants &constants, std::optional<std::vector<double>> times,
                               const std::optional<std::filesystem::path> &directory,
                               const Poll &poll)
{
  const Stopwatch clock;
  Input input = input_;
  input.set_constants(constants);
  if (times) {
    require_finite(*times, "a time");
    std::ranges::sort(*times);
  }
  input.supplements.times = times;
  Settings settings = settings_of(input);
  if (times && !times->empty()) {
    if (settings.integrator.method == Method::steady)
      throw InputError({}, "times ask for rows on the way, and steady takes no steps in time");
    require_not_before(times->front(), settings.integrator.start_time, "starts");
    if (Schedule::is_before(settings.integrator.end_time, times->back())) {
      input.set_end_time(times->back());
      settings = settings_of(input);
    }
  }
  if (!constants.empty()) { // which may be for a difference quotient
    settings.integrator.revise_error = record_.for_run_with(constants);
    if (settings.integrator.precision == Precision::automatic)
      settings.integrator.precision = Precision::full;
  }
  settings.output.directory = directory.value_or("");

  auto run = std::make_unique<Simulation>(std::move(settings), processes_);
  const double setup = clock.seconds();
  Result result;
  {
    std::optional<Recorder> recorder;
    if (directory)
      recorder.emplace(*run, input.parameters);
    TableKeeper keeper(*run, recorder ? &*recorder : nullptr);
    run->on_attempt = poll;
    recorder ? recorder->start() : run->begin();
    while (!run->finished())
      if (recorder)
        recorder->record_step();
      else
        run->step();
    run->on_attempt = [] {};
    result = {std::move(keeper.tables), summarise(*run, setup, clock).dump(2)};
    if (recorder)
      recorder->write_summary(result.summary);
  }
  run->conclude();
  if (MeshControl *const control = run->mesh_control())
    control->expect_steering();

  run_ = std::move(run);
  input_of_run_ = std::move(input);
  is_at_start_ = false;
  return result;
}

void Session::reset()
{
  run_.reset();
  input_of_run_ = input_;
  is_at_start_ = true;
}

void Session::attempt_until(double pause, const std::function<bool(const StepReport &)> &is_done,
                            const Poll &poll)
{
  if (run().finished())
    throw InputError(
        {}, fmt::format("the run has ended at t = {}\nCall reset() to begin again.", time()));
  is_at_start_ = false;
  do
    poll();
  while (!is_done(run_->step(pause)) && !run_->finished());
  if (run_->finished())
    run_->conclude();
}

void Session::step(const Poll &poll)
{
  attempt_until(
      HUGE_VAL, [](const StepReport &report) { return report.accepted; }, poll);
}

void Session::advance_to(double t, const Poll &poll)
{
  require_not_before(t, time(), "is");
  if (!Schedule::is_before(time(), t))
    return;
  if (const IntegratorSettings &own = run_->settings().integrator;
      Schedule::is_before(own.end_time, t) && own.method != Method::steady) {
    Input longer = input_of_run_;
    longer.set_end_time(t);
    continue_with(std::move(longer));
  }
  if (const IntegratorSettings &own = run().settings().integrator; own.step_size) {
    const double steps = std::round((t - own.start_time) / *own.step_size);
    if (const double nearest = own.start_time + steps * *own.step_size;
        std::abs(t - nearest) > 1e-9 * *own.step_size)
      run_->split_steps_at(t);
    else
      t = nearest;
  }
  if (Schedule::is_before(time(), t))
    attempt_until(
        t, [&](const StepReport &) { return !Schedule::is_before(run_->time(), t); }, poll);
}

void Session::continue_with(Input input)
{
  Settings settings = settings_of(input);
  const bool starts_anew = is_at_start_ || settings.integrator.method == Method::steady;
  if (!starts_anew) {
    const Settings &present = run_->settings();
    if (mesh_of(settings) != nullptr && *mesh_of(settings) != *mesh_of(present))
      throw InputError({},
                       "this would change the mesh in the middle of a run\nCall reset() first.");
    if (settings.integrator.start_time != present.integrator.start_time ||
        Schedule::is_before(settings.integrator.end_time, time()))
      throw InputError(
          {}, "this would move the start, or move the end into the past\nCall reset() first.");
  }
  std::unique_ptr<Simulation> next = steerable_run(std::move(settings));
  if (!starts_anew) {
    next->notices().give(run_->notices().all());
    next->take_over(*run_);
  }
  run_ = std::move(next);
  input_of_run_ = std::move(input);
  is_at_start_ = starts_anew;
}

void Session::set_constant(const std::string &name, double value)
{
  Input changed = input_of_run_;
  changed.set_constants({{name, value}});
  if (changed.parameters[""]["Constants"].value != input_of_run_.parameters[""]["Constants"].value)
    continue_with(std::move(changed));
  input_.set_constants({{name, value}});
}

AnyMesh Session::mesh()
{
  return gathered_mesh(discretization().domain());
}

std::vector<double> Session::own_values(const std::string &name)
{
  const auto given = input_of_run_.supplements.fields.find(name);
  if (given == input_of_run_.supplements.fields.end())
    return run().field(name);
  const PointSet &vertices = discretization().space().vertices();
  std::vector<double> values(discretization().domain().owned);
  for (Index row = 0; row < values.size(); ++row)
    values[row] = given->second->at(
        {vertices.coordinate(row, 0), vertices.coordinate(row, 1), vertices.coordinate(row, 2)});
  return values;
}

std::vector<double> Session::field(const std::string &name)
{
  const std::vector<double> own = own_values(name);
  return run_->problem().discretization() != nullptr ? whole_field(own, 1, run_->layout()).values()
                                                     : own;
}

void Session::set_field(const std::string &name, std::span<const double> values)
{
  if (const std::size_t size = field(name).size(); values.size() != size)
    throw InputError({}, fmt::format("the field {} needs {} values, and has been given {}",
                                     quote(name), size, values.size()));
  require_finite(values, "a value for the field " + quote(name));
  if (input_.supplements.fields.contains(name)) {
    Input changed = input_of_run_;
    changed.supplements.fields[name] = nodal_field(mesh(), {values.begin(), values.end()});
    continue_with(std::move(changed));
    input_.supplements.fields[name] = input_of_run_.supplements.fields[name];
    return;
  }
  std::vector<double> own(values.begin(), values.end());
  if (run_->problem().discretization() != nullptr)
    own = own_part(FieldStream::of(own), run_->layout());
  run_->set_field(name, own);
  is_at_start_ = false;
}

std::vector<double> Session::evaluate(const std::string &name,
                                      std::vector<std::vector<double>> points)
{
  for (const std::vector<double> &point : points)
    require_finite(point, "a coordinate");
  const Discretization &own = discretization();
  const Probes probes(own.domain(), own.space().locator(), {std::move(points), {"evaluate"}},
                      own.phases());
  if (input_.supplements.fields.contains(name))
    return probes.values(own_values(name));
  const std::vector<double> state = run_->settled_state();
  return probes.values(own.sides(run_->number_of_field(name), time(), state));
}

} // namespace mrock
