#pragma once

#include "adaptation/mesh_forest.h"
#include "formulas/event_watch.h"
#include "integrators/integrator.h"
#include "integrators/numerics/schedule.h"
#include "simulation/problem.h"
#include "simulation/state.h"
#include "simulation/stop_condition.h"

namespace mrock {

class Cargo;
class Interpolation;
class MaterialChanges;
class MeshControl;

/// The solution at the start, at the end of a step, or at the time of a frame or a row within a
/// step.
struct Sample {
  double t = 0;
  std::span<const double> state;
  Problem::TableRows rows;
  bool is_frame = false; ///< whether one is due
};

/// Whoever wants to follow a simulation, as the program does to write its files.
class Listener {
public:
  virtual ~Listener() = default;

  /// After each attempt, and after the samples that it yields.
  virtual void on_step(const StepReport &step) = 0;
  virtual void on_sample(const Sample &sample) = 0;

  /// The run is about to begin again on finer meshes, so all that it has told is void.
  virtual void on_new_pass() {}
};

/// One run of a problem, from its settings to its results. It reads no parameter file, writes no
/// file and prints nothing: those are for its clients.
///
/// It owns the settings with their Model, the Problem with its Space and its Operators, the
/// Integrator, and the Notices. All that the run has been through is in its state(), and rebuild()
/// makes the operators and the integrator anew from such a state. Resuming and set_field() go that
/// one way, and so must whatever else changes the run from outside.
///
/// The constructor and all functions that change it are collective.
class Simulation {
public:
  /// With `surveys`, the problem's description lists the parts of its mesh. An ODE is not shared
  /// out, so each process would solve all of it. Throws InputError.
  explicit Simulation(Settings settings, const Communicator &processes = {}, bool surveys = false);
  Simulation(const Simulation &) = delete;
  Simulation &operator=(const Simulation &) = delete;
  ~Simulation();

  /// It must outlive the steps that follow. Null stands for none.
  void set_listener(Listener *listener) { listener_ = listener; }

  /// It is called before each attempt, also of the second run of a MeshControl, and may throw to
  /// give the run up.
  std::function<void()> on_attempt = [] {};

  /// Takes the sample at the start, unless the run has begun. The first step does that too.
  void begin();

  /// Attempts one step. An adaptive one does not pass `pause`. Throws IntegrationError, and leaves
  /// the state at the last accepted step.
  StepReport step(double pause = HUGE_VAL);

  /// Lets a fixed step end at this time, as an adaptive one does at its `pause`.
  void split_steps_at(double t);

  /// Steps to time t, or to the end if that comes first. Fixed steps may pass t.
  void advance_to(double t);

  /// At the end time, or where `Stop when` has come true.
  [[nodiscard]] bool finished() const { return has_stopped_ || integrator_->finished(); }
  [[nodiscard]] double time() const { return integrator_->time(); }

  /// The values of u, of a species or of a variable of an ODE, on this process. Both throw
  /// std::invalid_argument for an unknown name, and the second for unusable values.
  [[nodiscard]] std::vector<double> field(const std::string &name) const;
  void set_field(const std::string &name, std::span<const double> values);
  [[nodiscard]] std::size_t number_of_field(const std::string &name) const;

  /// Makes a new simulation go on from where another stands, on the same mesh. Its settings may
  /// differ in any number, and the fields keep their values.
  void take_over(Simulation &earlier);

  /// Forgets the steps so far, since the state or the equations have jumped.
  void restart();

  [[nodiscard]] Layout layout() const
  {
    return {problem_->numbers(), problem_->components(), processes_};
  }

  /// The unknowns, with the species at rest brought up to date.
  [[nodiscard]] std::vector<double> settled_state() const;

  [[nodiscard]] State state() const;

  /// Throws away all that has been built on the space, and builds it again to go on from this
  /// state. With the present state, the steps that follow are the same bit for bit.
  void rebuild(State state);

  /// The state as a checkpoint holds it.
  [[nodiscard]] WholeState whole_state() const;

  /// Makes a new simulation go on from such a state, which all processes pass. What that lacks
  /// stays as at the start. Throws InputError, at `origin`.
  void resume(const WholeState &whole, double time_of_latest_frame, const Origin &origin);

  /// Goes back to the start, on this mesh and with this tolerance in time.
  void start_on(SolverMesh mesh, double relative_tolerance);

  /// A rebuild with a cargo that this run has given at any time: on another mesh, or else on other
  /// cells of the same, which needs no places.
  [[nodiscard]] Cargo cargo() const;
  void move_to(std::optional<SolverMesh> mesh, const Cargo &cargo, const Interpolation *places);

  /// The next time at which cells are known to arrive or leave.
  [[nodiscard]] double next_change_of_cells() const;

  /// Only for a problem with a mesh. The range is that of the values so far, or their rounding.
  [[nodiscard]] Discretization &discretization() const;
  [[nodiscard]] double range_so_far(std::size_t species) const;

  /// Null unless the error of the mesh is estimated.
  [[nodiscard]] MeshControl *mesh_control() const { return control_.get(); }

  /// Gives the notices that sum up the run so far: after its end, or after a failure.
  void conclude();

  [[nodiscard]] const Settings &settings() const { return settings_; }
  [[nodiscard]] const Communicator &processes() const { return processes_; }
  [[nodiscard]] Notices &notices() { return notices_; }
  [[nodiscard]] Problem &problem() const { return *problem_; }

  /// Valid until the next rebuild.
  [[nodiscard]] const Integrator &integrator() const { return *integrator_; }

  /// The time in the steps themselves, without their samples.
  [[nodiscard]] double stepping_seconds() const { return stepping_seconds_; }

  /// That in making the meshes of a run that changes them.
  [[nodiscard]] double meshing_seconds() const { return meshing_seconds_; }

private:
  [[nodiscard]] bool is_at_rest(const std::string &name) const;
  [[nodiscard]] bool keeps_bounds() const;
  [[nodiscard]] double frame_time_after(double t) const;
  [[nodiscard]] double row_time_after(double t) const;
  [[nodiscard]] double next_frame_time() const { return frame_time_after(frame_time_); }
  [[nodiscard]] double next_sample_time() const;
  void sample(double t, std::span<const double> y, bool is_last,
              const Problem::StateOnTheWay &on_the_way = {});
  /// Samples the accepted step, and ends the run within it if the condition comes true there.
  void follow_step(double begin, std::span<const double> start);

  /// Makes the problem anew on those cells of the mesh that are there. With no time `now`, it has
  /// its initial values.
  void replace_mesh(std::optional<SolverMesh> mesh, std::optional<double> now);
  void count_new_material(const Cargo &cargo);
  void attach_problem();
  void start();

  /// Gives a state to a problem that has just been built.
  void load(State state);

  /// Goes on from a state that no step has led to.
  void jump_to(State state);
  void adapt_to_the_state();
  /// Prepares the next step, if the data or the conditions switch here.
  void pass_switches();
  void stop_if_due();

  Settings settings_;
  Communicator processes_;
  Notices notices_;
  Notices notices_on_given_mesh_; ///< which are void once that is adapted

  std::unique_ptr<Problem> problem_;
  std::optional<EventWatch> events_;
  std::optional<Integrator> integrator_;
  Listener *listener_ = nullptr;
  std::optional<Schedule> schedule_;
  std::optional<StopCondition> stop_when_;
  std::unique_ptr<MeshControl> control_;
  std::unique_ptr<MaterialChanges> changes_;
  std::size_t stops_on_any_mesh_ = 0; ///< the first of the stop times
  bool has_begun_ = false;
  bool has_stopped_ = false;
  double frame_time_ = 0;   ///< of the latest frame
  double sample_time_ = 0;  ///< of the latest sample
  double built_for_ = 0;    ///< the time whose conditions the operators have
  double restart_time_ = 0; ///< the latest of the reports; infinite if one is due
  double stepping_seconds_ = 0;
  double meshing_seconds_ = 0;
};

} // namespace mrock
