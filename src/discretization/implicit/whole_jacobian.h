#pragma once

#include "discretization/implicit/insulated_bodies.h"
#include "discretization/implicit/solver_costs.h"
#include "discretization/implicit/stored_heat_system.h"
#include "discretization/mesh_radii.h"

namespace mrock {

/// The ImplicitRole of a force on a mesh. Each equation has its own Jacobian, with the conductivity
/// frozen. The integrator's iteration makes up for what that leaves out.
///
/// All that it builds follows from the point of its latest linearisation, which a checkpoint holds.
/// So a run that is resumed has the very same factors and preconditioners.
class WholeJacobian {
public:
  /// All three must outlive this.
  WholeJacobian(const Domain &domain, MeshForce &force, const MeshRadii &radii,
                const ForceTraits &traits, LinearSolver wanted);

  /// As in ImplicitRole.
  bool linearise(double t, std::span<const double> state, double a, bool must);
  double solve(const ImplicitRole::LinearSolve &task, std::span<double> v);
  [[nodiscard]] std::size_t iterations() const { return iterations_; }
  [[nodiscard]] std::string begin_steady_state(double t, std::span<const double> state);

  [[nodiscard]] const std::vector<InsulatedBodies> &insulated_bodies() const { return bodies_; }
  [[nodiscard]] LinearSolver solver_for(double a) { return choice_for(a).solver; }

  /// The predicted time of an implicit stage.
  [[nodiscard]] double stage_seconds(double a);

  void archive(const Archive &archive);

private:
  void freeze(double t, std::span<const double> state, double size);
  [[nodiscard]] bool has_moved(double a);
  [[nodiscard]] std::span<const double> slopes_of(std::size_t component) const;
  void build();
  [[nodiscard]] SolverCosts::Choice choice_for(double a);

  const Domain &domain_;
  MeshForce &force_;
  const MeshRadii &radii_;
  ForceTraits traits_;
  SolverCosts costs_;
  std::vector<Jacobian> jacobians_;
  std::deque<std::optional<StoredHeatSystem>> systems_;
  std::vector<InsulatedBodies> bodies_; ///< of each equation, in a steady state

  // The point of the linearisation, and what it has given
  double t_ = 0;
  double size_ = 0;
  std::vector<double> state_, slopes_; ///< both are empty for a linear force
  std::vector<std::vector<double>> bounds_, storage_slopes_;
  std::vector<std::vector<double>>
      latest_storage_slopes_; ///< of u by the state, where it is frozen
  bool is_built_ = false;
  bool has_point_ = false;
  std::size_t iterations_ = 0;
};

} // namespace mrock
