#include "app/recorder.h"

#include "input/parameter_printer.h"
#include "integrators/numerics/norms.h"
#include "integrators/numerics/schedule.h"

#include "simulation/mesh_control.h"
#include "simulation/recurring_times.h"
#include <fmt/format.h>

namespace mrock {
namespace {

constexpr double seconds_between_checkpoints = 300;

/// A run removes the frames of the one before.
void protect_initial_file(const Settings &settings, const Species &species)
{
  namespace fs = std::filesystem;
  const auto &[file, place] = species.initial_file;
  if (file.empty())
    return;
  const fs::path &directory = settings.output.directory;
  const fs::path frames = (directory / file_name::frame(0, "")).parent_path();
  std::error_code none;
  if (fs::equivalent(file, directory / file_name::collection, none) ||
      fs::equivalent(fs::canonical(file, none).parent_path(), frames, none))
    throw place.error("it is in the output directory, so this run would replace it\nChoose another "
                      "directory with --output.");
}

} // namespace

Recorder::Recorder(Simulation &simulation, const Parameters &parameters)
    : simulation_(simulation), settings_(simulation.settings()), parameters_(parameters),
      identity_(identity_of(parameters, settings_, simulation.problem())),
      checkpoint_time_(simulation.time())
{
  if (const auto *const diffusion = std::get_if<DiffusionSettings>(&settings_.problem))
    for (const Species &species : diffusion->model.species)
      protect_initial_file(settings_, species);
  if (simulation.processes().is_first())
    directory_.emplace(settings_.output.directory);
  simulation.set_listener(this);
}

void Recorder::write_parameters() const
{
  Parameters used = parameters_;
  used.open("Output").find("Directory").value = settings_.output.directory;
  directory_->write_parameters(print_parameters(used));
}

void Recorder::start()
{
  if (directory_) {
    directory_->start(simulation_.problem().table_columns());
    write_parameters();
  }
  simulation_.processes().wait_for_all();
  simulation_.begin();
  if (!is_steady())
    write_checkpoint();
}

bool Recorder::resume()
{
  std::vector<std::string> notices;
  auto found = find_checkpoint(settings_.output.directory, notices);
  if (!found)
    return false;
  Checkpoint &checkpoint = found->checkpoint;
  const Origin origin{settings_.output.directory / found->file};
  require_same_problem(checkpoint.problem, identity_, origin);
  frames_ = checkpoint.frames.size();
  frame_time_ = frames_ > 0 ? checkpoint.frames.back().time : settings_.integrator.start_time;
  simulation_.resume(checkpoint.state, frame_time_, origin);
  if (Schedule::is_before(settings_.integrator.end_time, simulation_.time()))
    throw parameters_["Time"]["End time"].place.error(
        fmt::format("it is before the checkpoint, which is at t = {}", simulation_.time()));

  simulation_.processes().wait_for_all();
  if (directory_) {
    directory_->rewind(checkpoint, found->file, simulation_.problem().table_columns(), notices);
    write_parameters();
  }
  simulation_.processes().wait_for_all();
  simulation_.notices().give(notices);
  checkpoint_time_ = simulation_.time();
  return true;
}

bool Recorder::is_checkpoint_due() const
{
  if (const auto interval = settings_.output.checkpoint_interval)
    return !Schedule::is_before(
        simulation_.time(),
        RecurringTimes{settings_.integrator.start_time, *interval}.first_after(checkpoint_time_));
  return simulation_.processes().max(since_checkpoint_.seconds()) >= seconds_between_checkpoints;
}

void Recorder::on_step(const StepReport &step)
{
  const std::span<const double> y = simulation_.integrator().state();
  const double heat =
      weighted_sum(simulation_.problem().system(), y.size(), [&](std::size_t i) { return y[i]; });
  if (directory_)
    directory_->add_step(std::array{step.time, step.step_size, 1.0 * step.s, 1.0 * step.m, step.eta,
                                    step.error, step.accepted ? 1.0 : 0.0, heat,
                                    step.averaging_error});
}

void Recorder::on_sample(const Sample &sample)
{
  if (directory_)
    for (auto [table, row] : sample.rows) {
      row.insert(row.begin(), sample.t);
      directory_->add_row(table, row);
    }
  if (sample.is_frame)
    write_frame(sample.t, sample.state);
}

void Recorder::on_new_pass()
{
  frames_ = 0;
  start();
}

void Recorder::record_step()
{
  try {
    if (simulation_.step().accepted && (simulation_.finished() || is_checkpoint_due()))
      write_checkpoint();
  } catch (const IntegrationError &) {
    write_last_good_state();
    throw;
  }
}

void Recorder::write_last_good_state()
{
  if (is_steady())
    return;
  if (simulation_.problem().has_frames())
    write_frame(simulation_.time(), simulation_.integrator().state());
  write_checkpoint();
}

void Recorder::write_frame(double t, std::span<const double> y)
{
  if (frames_ > 0 && frame_time_ == t)
    return;
  frame_time_ = t;
  const MeshControl *const control = simulation_.mesh_control();
  const std::string file = simulation_.problem().write_frame(
      settings_.output.directory, frames_++, t, y,
      control != nullptr ? control->errors_at_unknowns() : std::vector<double>());
  if (directory_)
    directory_->add_frame({frame_time_, file});
}

void Recorder::write_checkpoint()
{
  WholeState state = simulation_.whole_state();
  if (directory_)
    directory_->write_checkpoint({identity_, std::move(state)});
  else // the first process reads the fields from the others
    for (const auto &[name, field] : state.fields)
      field.pour([](std::span<const double>) {});
  checkpoint_time_ = simulation_.time();
  since_checkpoint_ = {};
}

void Recorder::write_summary(const std::string &text)
{
  if (directory_)
    directory_->write_summary(text);
}

} // namespace mrock
