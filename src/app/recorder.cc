#include "app/recorder.h"

#include "input/parameter_printer.h"
#include "integrators/numerics/norms.h"
#include "integrators/numerics/schedule.h"

#include <fmt/format.h>

namespace mrock {
namespace {

constexpr double seconds_between_checkpoints = 300;

/// Fixed steps give their own frames, and values between two steps may leave the bounds.
bool may_interpolate(const Settings &settings, const Integrator &integrator)
{
  const auto *const diffusion = std::get_if<DiffusionSettings>(&settings.problem);
  return integrator.has_dense_output() && !settings.integrator.step_size && diffusion != nullptr &&
         !diffusion->keeps_bounds;
}

/// A run removes the frames of the one before.
void protect_initial_file(const Settings &settings, const DiffusionSettings &component)
{
  namespace fs = std::filesystem;
  const auto &[file, place] = component.initial_file;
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

Recorder::Recorder(const Settings &settings, const Parameters &parameters, Problem &problem,
                   Integrator &integrator, const Communicator &processes)
    : settings_(settings), parameters_(parameters), problem_(problem), integrator_(integrator),
      processes_(processes), identity_(identity_of(parameters, settings, problem)),
      interpolates_(may_interpolate(settings, integrator)), checkpoint_time_(integrator.time())
{
  if (const auto *const diffusion = std::get_if<DiffusionSettings>(&settings.problem))
    for (const DiffusionSettings &component : diffusion->components())
      protect_initial_file(settings, component);
  if (processes.is_first())
    directory_.emplace(settings.output.directory);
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
    directory_->start(problem_.table_columns());
    write_parameters();
  }
  processes_.wait_for_all();
  if (is_steady())
    return;
  write_rows(integrator_.time(), integrator_.state());
  write_frame();
  write_checkpoint();
}

bool Recorder::resume(std::vector<std::string> &notices)
{
  auto found = find_checkpoint(settings_.output.directory, notices);
  if (!found)
    return false;
  Checkpoint &checkpoint = found->checkpoint;
  const Origin origin{settings_.output.directory / found->file};
  require_same_problem(checkpoint.problem, identity_, origin);
  Snapshot state = scattered(std::move(checkpoint.state), problem_, processes_, origin);
  problem_.archive(Archive(state, Archive::Direction::load)["observed"]);
  integrator_.restore(std::move(state));
  if (Schedule::is_before(settings_.integrator.end_time, integrator_.time()))
    throw parameters_["Time"]["End time"].place.error(
        fmt::format("it is before the checkpoint, which is at t = {}", integrator_.time()));

  processes_.wait_for_all();
  if (directory_) {
    directory_->rewind(checkpoint, found->file, problem_.table_columns(), notices);
    write_parameters();
  }
  processes_.wait_for_all();
  frames_ = checkpoint.frames.size();
  frame_time_ = frames_ > 0 ? checkpoint.frames.back().time : 0;
  checkpoint_time_ = integrator_.time();
  return true;
}

double Recorder::next_multiple(double interval, double t) const
{
  const double start = settings_.integrator.start_time;
  double count = std::floor((t - start) / interval + 1e-7) + 1;
  if (!Schedule::is_before(t, start + count * interval))
    ++count;
  return start + count * interval;
}

bool Recorder::has_passed(double t) const
{
  return !Schedule::is_before(integrator_.time(), t);
}

double Recorder::next_frame_time() const
{
  if (!problem_.has_frames())
    return HUGE_VAL;
  const double time = next_multiple(settings_.output.interval, frame_time_);
  const double end = settings_.integrator.end_time;
  return time < end - 1e-7 * settings_.output.interval ? time : end;
}

bool Recorder::is_checkpoint_due() const
{
  if (const auto interval = settings_.output.checkpoint_interval)
    return has_passed(next_multiple(*interval, checkpoint_time_));
  return processes_.max(since_checkpoint_.seconds()) >= seconds_between_checkpoints;
}

void Recorder::record(const StepReport &step)
{
  const std::span<const double> y = integrator_.state();
  const double heat =
      weighted_sum(problem_.system(), y.size(), [&](std::size_t i) { return y[i]; });
  if (directory_)
    directory_->add_step(std::array{step.time, step.step_size, 1.0 * step.s, 1.0 * step.m, step.eta,
                                    step.error, step.accepted ? 1.0 : 0.0, heat,
                                    step.averaging_error});
  if (!step.accepted)
    return;
  while (interpolates_ && Schedule::is_before(next_frame_time(), integrator_.time())) {
    const double t = next_frame_time();
    const std::vector<double> between = integrator_.state_at(t);
    write_rows(t, between);
    write_frame(t, between);
  }
  write_rows(integrator_.time(), y);
  if (integrator_.finished() || has_passed(next_frame_time()))
    write_frame();
  if (integrator_.finished() || is_checkpoint_due())
    write_checkpoint();
}

void Recorder::write_rows(double t, std::span<const double> y)
{
  for (auto &[table, row] : problem_.observe(t, y)) {
    row.insert(row.begin(), t);
    if (directory_)
      directory_->add_row(table, row);
  }
}

void Recorder::write_last_good_state()
{
  if (is_steady())
    return;
  write_frame();
  write_checkpoint();
}

void Recorder::write_frame()
{
  if (problem_.has_frames() && (frames_ == 0 || frame_time_ != integrator_.time()))
    write_frame(integrator_.time(), integrator_.state());
}

void Recorder::write_frame(double t, std::span<const double> y)
{
  frame_time_ = t;
  const std::string file = problem_.write_frame(settings_.output.directory, frames_++, t, y);
  if (directory_)
    directory_->add_frame({frame_time_, file});
}

void Recorder::write_checkpoint()
{
  Snapshot state = integrator_.snapshot();
  problem_.archive(Archive(state, Archive::Direction::save)["observed"]);
  state = gathered(std::move(state), problem_, processes_);
  if (directory_)
    directory_->write_checkpoint({identity_, std::move(state)});
  checkpoint_time_ = integrator_.time();
  since_checkpoint_ = {};
}

void Recorder::write_summary(const std::string &text)
{
  if (directory_)
    directory_->write_summary(text);
}

} // namespace mrock
