#pragma once

#include "app/identity.h"
#include "output/progress.h"
#include "output/run_directory.h"
#include "simulation/simulation.h"

namespace mrock {

/// Writes a simulation into its directory as it goes: rows, frames and checkpoints. It listens to
/// the simulation for as long as it lives. Call start() or resume() before the first step. All
/// functions are collective.
class Recorder final : public Listener {
public:
  /// Both must outlive this.
  Recorder(Simulation &simulation, const Parameters &parameters);
  Recorder(const Recorder &) = delete;
  ~Recorder() override { simulation_.set_listener(nullptr); }

  /// Replaces any earlier run, and records the initial state.
  void start();

  /// Takes the simulation and the directory back to the latest checkpoint. Returns false if there
  /// is none. Throws InputError, and changes no file, if it cannot be used.
  bool resume();

  void on_step(const StepReport &step) override;
  void on_sample(const Sample &sample) override;
  void on_new_pass() override;

  /// Lets the simulation attempt a step, and writes a checkpoint if one is due. A run that fails
  /// leaves its last good state as a frame and a checkpoint.
  void record_step();

  void write_checkpoint();

  void write_summary(const std::string &text);

private:
  [[nodiscard]] bool is_steady() const { return settings_.integrator.method == Method::steady; }
  [[nodiscard]] bool is_checkpoint_due() const;
  void write_parameters() const;
  void write_last_good_state();

  /// Unless that is the time of the latest one.
  void write_frame(double t, std::span<const double> y);

  Simulation &simulation_;
  const Settings &settings_;
  const Parameters &parameters_;
  Identity identity_;
  std::optional<RunDirectory> directory_; ///< on the first process
  std::size_t frames_ = 0;
  double frame_time_ = 0;      ///< of the latest frame
  double checkpoint_time_ = 0; ///< of the latest checkpoint
  Stopwatch since_checkpoint_;
};

} // namespace mrock
