#pragma once

#include "app/resume.h"
#include "integrators/integrator.h"
#include "output/progress.h"
#include "output/run_directory.h"

namespace mrock {

/// Writes a run into its directory as it goes: rows, frames and checkpoints, each when it is due.
/// All processes must call each function.
class Recorder {
public:
  Recorder(const Settings &settings, const Parameters &parameters, Problem &problem,
           Integrator &integrator, const Communicator &processes);

  /// Replaces any earlier run, and records the initial state.
  void start();

  /// Takes the integrator and the directory back to the latest checkpoint. Returns false if there
  /// is none. Throws InputError, and changes nothing, if it cannot be used.
  bool resume(std::vector<std::string> &notices);

  /// Where adaptive steps should end for the next frame, if they must.
  [[nodiscard]] double next_pause() const { return interpolates_ ? HUGE_VAL : next_frame_time(); }

  void record(const StepReport &step);

  /// For a run that has failed.
  void write_last_good_state();
  void write_checkpoint();
  void write_summary(const std::string &text);

private:
  [[nodiscard]] bool is_steady() const { return settings_.integrator.method == Method::steady; }

  /// Writes the present state as a frame, unless it is the latest one.
  void write_frame();

  /// The first multiple of the interval, from the start of the run, after time t.
  [[nodiscard]] double next_multiple(double interval, double t) const;
  [[nodiscard]] bool has_passed(double t) const;
  [[nodiscard]] bool is_checkpoint_due() const;
  void write_parameters() const;
  [[nodiscard]] double next_frame_time() const;
  void write_rows(double t, std::span<const double> y);
  void write_frame(double t, std::span<const double> y);

  const Settings &settings_;
  const Parameters &parameters_;
  Problem &problem_;
  Integrator &integrator_;
  Communicator processes_;
  Identity identity_;
  bool interpolates_;                     ///< for frames within a step
  std::optional<RunDirectory> directory_; ///< on the first process
  std::size_t frames_ = 0;
  double frame_time_ = 0;      ///< of the latest frame
  double checkpoint_time_ = 0; ///< of the latest checkpoint
  Stopwatch since_checkpoint_;
};

} // namespace mrock
