#pragma once

#include "solvers/general_solver.h"
#include "system/implicit/mesh_jacobian.h"

namespace mrock {

/// For reactions between species, and for advection: one matrix for all components. The unknowns of
/// a vertex stand together in it, each in units of the size of its species.
class CoupledJacobian final : public MeshJacobian {
public:
  /// The first three must outlive this.
  CoupledJacobian(const Domain &domain, MeshForce &force, const MeshRadii &radii,
                  const ForceTraits &traits, LinearSolver wanted);

  bool linearise(double t, std::span<const double> state, double a, bool must) override;
  double solve(const ImplicitRole::LinearSolve &task, std::span<double> v) override;
  [[nodiscard]] std::size_t iterations() const override { return iterations_; }
  [[nodiscard]] std::string begin_steady_state(double t, std::span<const double> state) override;

  /// Beyond this, rounding would change the totals that a closed system conserves.
  [[nodiscard]] double largest_condition() const override { return 1e10; }

  [[nodiscard]] LinearSolver solver_for(double a) override { return choice_for(a).solver; }
  [[nodiscard]] double stage_seconds(double a) override;
  void archive(const Archive &archive) override;

private:
  struct Matrix {
    EdgeWeights entries;
    std::vector<double> units; ///< of each species
  };

  using Entry = std::pair<Index, double>; ///< a column and a value
  [[nodiscard]] Matrix assemble(double t, std::span<const double> state);
  void add_transport(std::size_t component, const ForcePoint &point,
                     std::vector<std::vector<Entry>> &rows);
  [[nodiscard]] bool has_moved(const Matrix &now, double a) const;
  [[nodiscard]] SolverCosts::Choice choice_for(double a) const;

  const Domain &domain_;
  MeshForce &force_;
  const MeshRadii &radii_;
  ForceTraits traits_;
  LinearSolver wanted_;
  std::vector<Jacobian> jacobians_;
  std::vector<std::optional<EdgeWeights>> diffusions_;
  std::vector<double> numbers_; ///< of the vertices, if those of all processes are counted in turn

  double t_ = 0;
  std::vector<double> state_;
  bool has_point_ = false;
  std::optional<Matrix> matrix_;
  std::optional<GeneralSolver> solver_;
  double solver_a_ = 0;
  bool is_steady_ = false;
  std::size_t iterations_ = 0;
};

} // namespace mrock
