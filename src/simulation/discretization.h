#pragma once

#include "distribution/mesh_share.h"
#include "model/settings.h"
#include "system/mesh_system.h"

namespace mrock {

/// What a run brings to a new mesh. If it is under way, the system there has yet to be loaded.
struct Continuation {
  Calibration calibration;
  std::shared_ptr<Studies> studies;
  /// As in Setup. With none, it starts from the initial values all the same.
  std::optional<double> now;
  std::shared_ptr<const Embedding> embedding = {}; ///< of a block of the vertices
};

/// A model on a mesh. It owns what lasts, which is the Space, the Calibration and the Studies, and
/// what a rebuild replaces, which is the Operators and the MeshSystem on them. All functions are
/// collective.
class Discretization {
public:
  /// Partitions the mesh, and starts the system from the model's initial values. The settings and
  /// the notices must outlive this. Throws InputError.
  Discretization(MeshShare share, const DiffusionSettings &settings, const IntegratorSettings &time,
                 Notices &notices, const Communicator &processes = {},
                 const Continuation *continuation = nullptr);

  /// The calibration, which has come from the mesh on which the run began. A rebuild must follow a
  /// load.
  void archive(const Archive &archive);
  [[nodiscard]] Continuation continuation(std::optional<double> now) const
  {
    return {calibration_, studies_, now};
  }

  [[nodiscard]] Studies &studies() const { return *studies_; }

  /// See phases_of().
  [[nodiscard]] const std::vector<Index> &phases() const
  {
    return operators_->equations().front().data().placement.phases();
  }

  /// u of a species in a state, which is valid until the next call. The second gives each of its
  /// sides as a block of the whole mesh.
  [[nodiscard]] SidedField sides(std::size_t species, double t, std::span<const double> state) const
  {
    return operators_->equations()[species].sides(
        operators_->point(species, t, operators_->solution(state), state));
  }
  [[nodiscard]] std::vector<FieldBlock> whole_sides(std::size_t species, double t,
                                                    std::span<const double> state) const;

  /// Throws away the operators and the system, and makes new ones. That system has yet to be
  /// loaded. Its prescribed values are those that hold at the time `now`.
  void rebuild(double now);

  /// As in Problem.
  [[nodiscard]] std::vector<double> switches() const;
  [[nodiscard]] bool suits(double t) const;
  void convert(std::span<double> state, double t) const;

  /// The state of a species for these values of u. From now on the calibration counts them among
  /// the initial values.
  [[nodiscard]] std::vector<double> admit(std::size_t species, std::span<const double> u);

  [[nodiscard]] const Space &space() const { return space_; }
  [[nodiscard]] const Domain &domain() const { return space_.domain(); }
  [[nodiscard]] Operators &operators() const { return *operators_; }
  [[nodiscard]] MeshSystem &system() const { return *system_; }
  /// Its prescribed rows still have their initial values, where those are finite. A step sets them.
  [[nodiscard]] const std::vector<double> &initial_state() const { return initial_state_; }

  /// What identifies the initial files. Empty if there are none.
  [[nodiscard]] const std::string &initial_files() const { return initial_files_; }

private:
  IntegratorSettings time_;
  Space space_;
  std::shared_ptr<Studies> studies_;

  Setup setup_;
  Calibration calibration_;
  std::vector<double> initial_state_;
  std::string initial_files_;
  std::unique_ptr<Operators> operators_;
  std::unique_ptr<MeshSystem> system_;
};

/// The time just after t at which the conditions of a run are read, and in a steady run its end.
double just_after(double t, const IntegratorSettings &time);

} // namespace mrock
