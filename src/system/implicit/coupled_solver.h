#pragma once

#include "solvers/lu_solver.h"
#include "system/implicit/implicit_solver.h"

namespace mrock {

/// For reactions between species, and for advection: one matrix for all species. The unknowns of a
/// vertex stand together in it, each in units of the size of its species.
class CoupledSolver final : public ImplicitSolver {
public:
  CoupledSolver(const Parts &parts, LinearMethod wanted);

  bool linearise(double t, std::span<const double> state, double a, bool must) override;

  [[nodiscard]] double largest_condition() const override { return condition_that_conserves; }

  [[nodiscard]] SolverCosts::Choice choice_for(double a) override;
  [[nodiscard]] double stage_seconds(double a) override;
  void archive(const Archive &archive) override;

private:
  struct Matrix {
    std::vector<MatrixEntry> entries; ///< in the order in which they are listed, which lasts
    std::vector<double> units;        ///< of each species
  };

  LinearSolver::Outcome solve_with_matrices(const LinearSolver::Task &task,
                                            std::span<double> v) override;
  void assemble(double t, std::span<const double> state, Matrix &matrix);
  [[nodiscard]] LinearSolver &solver_for(LinearMethod method);
  [[nodiscard]] bool has_moved(const Matrix &now, double a) const;

  SolverCosts costs_;
  std::vector<Index> numbers_; ///< of the vertices, if those of all processes are counted in turn
  Matrix matrix_, latest_;     ///< at the point, and where that has last been checked
  bool has_matrix_ = false;
  LuSolver factors_; ///< keeps its ordering for the next matrix
  bool are_factors_current_ = false;
  std::unique_ptr<LinearSolver> trilinos_;
  std::vector<double> ordered_;
};

} // namespace mrock
