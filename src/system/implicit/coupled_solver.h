#pragma once

#include "solvers/general_solver.h"
#include "system/implicit/implicit_solver.h"

namespace mrock {

/// For reactions between species, and for advection: one matrix for all species. The unknowns of a
/// vertex stand together in it, each in units of the size of its species.
class CoupledSolver final : public ImplicitSolver {
public:
  CoupledSolver(const Parts &parts, LinearMethod wanted);

  bool linearise(double t, std::span<const double> state, double a, bool must) override;
  [[nodiscard]] std::string begin_steady_state(double t, std::span<const double> state) override;

  /// Beyond this, rounding would change the totals that a closed system conserves.
  [[nodiscard]] double largest_condition() const override { return 1e10; }

  [[nodiscard]] SolverCosts::Choice choice_for(double a) override;
  [[nodiscard]] double stage_seconds(double a) override;
  void archive(const Archive &archive) override;

private:
  struct Matrix {
    EdgeWeights entries;
    std::vector<double> units; ///< of each species
  };

  LinearSolver::Outcome solve_with_matrices(const LinearSolver::Task &task,
                                            std::span<double> v) override;
  [[nodiscard]] Matrix assemble(double t, std::span<const double> state);
  void adopt(Matrix matrix);
  [[nodiscard]] bool has_moved(const Matrix &now, double a) const;

  Operators &operators_;
  Linearisation &linearisation_;
  const MeshRadii &radii_;
  SolverCosts costs_;
  std::vector<Index> numbers_; ///< of the vertices, if those of all processes are counted in turn
  Matrix matrix_;
  std::optional<GeneralSolver> solver_; ///< for that matrix, if it is the one at the point
  bool is_steady_ = false;
};

} // namespace mrock
