#pragma once

#include "solvers/stored_heat_system.h"
#include "system/implicit/insulated_bodies.h"
#include "system/implicit/mesh_jacobian.h"

namespace mrock {

/// For a force whose Jacobian is symmetric. Each equation has its own, with the conductivity
/// frozen.
class WholeJacobian final : public MeshJacobian {
public:
  /// All three must outlive this.
  WholeJacobian(const Domain &domain, MeshForce &force, const MeshRadii &radii,
                const ForceTraits &traits, LinearSolver wanted);

  bool linearise(double t, std::span<const double> state, double a, bool must) override;
  double solve(const ImplicitRole::LinearSolve &task, std::span<double> v) override;
  [[nodiscard]] std::size_t iterations() const override { return iterations_; }
  [[nodiscard]] std::string begin_steady_state(double t, std::span<const double> state) override;
  [[nodiscard]] double largest_condition() const override { return 1e30; } // see LinearSystem
  [[nodiscard]] LinearSolver solver_for(double a) override { return choice_for(a).solver; }
  [[nodiscard]] double stage_seconds(double a) override;
  [[nodiscard]] std::vector<std::string> notices() const override;
  void archive(const Archive &archive) override;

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
