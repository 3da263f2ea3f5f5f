#pragma once

#include "kernels/edge_weights.h"
#include "parallel/communicator.h"
#include "solvers/linear_solver.h"
#include <memory>

namespace mrock {

/// Solves with I - a J for any sparse J, through Trilinos: by the frontal LU factors of MUMPS,
/// which suit a large matrix on one process, or by GMRES with incomplete factors or with
/// multigrid. All processes must call each function.
class GeneralSolver final : public LinearSolver {
public:
  /// The entries of J, in the rows of this process from `first` on. Those of the species at a
  /// vertex follow each other.
  GeneralSolver(std::span<const MatrixEntry> entries, Index first, Index rows, unsigned species,
                const Communicator &processes);
  ~GeneralSolver() override;

  /// It factorizes anew for each new a. That starts MPI, if nothing has.
  Outcome solve(const Task &task, std::span<double> v) override;

private:
  struct Implementation;

  void factorize(double a, LinearMethod method);
  Outcome solve_with_factors(double reduction, std::span<double> v);

  EdgeWeights jacobian_; ///< by rows, with the diagonal
  unsigned species_;
  Communicator processes_;
  double a_ = 0; ///< of the factors
  LinearMethod method_ = LinearMethod::direct;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
