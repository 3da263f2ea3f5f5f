#pragma once

#include "adaptation/mesh_pair.h"
#include "base/whole_state.h"
#include "simulation/problem.h"
#include "simulation/state.h"

#include <memory>
#include <optional>

namespace mrock {

class Probes;
class Simulation;

/// Estimates the error of a run by a second one, which has twice or half its cells' size, and a
/// tolerance in time to match. This class leaves the run on its given mesh, and MeshAdapter does
/// not.
///
/// The Simulation owns it. Each process holds its share of the meshes, and all functions are
/// collective.
class MeshControl {
public:
  /// The run must outlive this. `given` are its settings as they were read.
  MeshControl(Simulation &run, Settings given, std::unique_ptr<MeshForest> forest);
  MeshControl(const MeshControl &) = delete;
  MeshControl &operator=(const MeshControl &) = delete;
  virtual ~MeshControl();

  [[nodiscard]] bool adapts() const { return is_run_fine_; }

  /// Announces, before begin(), that a caller will look at the run and change it between steps. It
  /// can then never begin again.
  void expect_steering() { is_steered_ = true; }

  /// Brings the second run to the time of the first.
  void catch_up();

  /// Gives it the values that the first is about to get.
  void set_field(const std::string &name, std::span<const double> values);

  /// After the state or the equations have jumped.
  virtual void follow_a_jump();

  /// Before the first sample of the run.
  virtual void begin();

  /// Before each step. Returns a time that the step must not pass.
  virtual double prepare_step() { return HUGE_VAL; }

  /// Takes note of each sample.
  virtual void follow(double t, std::span<const double> y, bool is_frame);

  /// After each step. Returns whether the run must begin again.
  virtual bool asks_for_another_pass() { return false; }

  /// The errors of the latest frame, at the unknowns of this process.
  [[nodiscard]] std::vector<double> errors_at_unknowns() const;

  /// These three are about the present state of the run.
  void add_results(Summary &summary);
  [[nodiscard]] std::string describe_results();
  virtual void conclude();

  /// Adds to the whole state of the run.
  virtual void save(WholeState &whole);

  /// Before the run takes that state. Throws InputError, at `origin`.
  virtual void resume(const WholeState &whole, const Origin &origin);

protected:
  /// The largest error of a species so far.
  struct Worst {
    double error = 0;
    double time = 0;
    std::array<double, 3> place{};
    double away_from_limits = 0;
  };

  [[nodiscard]] const DiffusionSettings &problem() const
  {
    return std::get<DiffusionSettings>(given_.problem);
  }

  /// Makes the second run, on the given mesh.
  void make_second_run();
  void resume_second_run(const WholeState &whole, const Origin &origin);

  /// Brings the second run to this time, and compares the two.
  void estimate(double t, std::span<const double> y);

  /// For a first frame at which the second run has already left the start.
  void leave_without_error();

  /// Whether each leaf is near one that may not be cut any more for this species.
  [[nodiscard]] virtual std::vector<double> limited_leaves(std::size_t species) const;

  /// Gives a notice on each species whose error has exceeded the tolerance.
  void report_excess(const std::function<std::string(std::size_t species, double range)> &cause);

  virtual void archive(const Archive &archive);

  Simulation &run_;
  Settings given_;
  std::unique_ptr<MeshForest> forest_;
  std::unique_ptr<Simulation> second_;
  std::optional<MeshPair> pair_;
  bool is_run_fine_ = false; ///< which of the pair is that of the run
  bool is_steered_ = false;
  std::vector<Worst> worst_;
  std::size_t rebuilds_ = 0;
  std::size_t most_vertices_ = 0;
  double time_of_errors_ = NAN;

private:
  [[nodiscard]] Probes probes() const;

  /// The mesh of the run, and values at the vertices of its share as those at its rows.
  [[nodiscard]] const ForestMesh &own_mesh() const
  {
    return is_run_fine_ ? pair_->fine() : pair_->coarse();
  }
  [[nodiscard]] std::vector<double> at_rows(std::span<const double> at_vertices) const;

  void note_worst(const MeshError &error, std::span<const double> is_limited, double t,
                  Worst &worst) const;

  std::vector<MeshError> errors_;
};

/// Null, unless the settings ask for the error of the mesh and the memory allows that. Throws
/// InputError.
std::unique_ptr<MeshControl> make_mesh_control(Simulation &run, const Settings &given);

} // namespace mrock
