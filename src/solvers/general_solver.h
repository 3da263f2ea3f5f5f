#pragma once

#include "kernels/edge_weights.h"
#include "parallel/communicator.h"
#include "solvers/linear_solver.h"
#include <memory>

namespace mrock {

/// Solves with I - a J for any sparse J, through Trilinos: by LU factors, or by GMRES with
/// incomplete ones. All processes must call each function.
class GeneralSolver final : public LinearSolver {
public:
  /// The rows of this process follow those of the ones before it. The columns count all rows in
  /// that way, and the weights are the entries of J. They must outlive this.
  GeneralSolver(const EdgeWeights &jacobian, const Communicator &processes);
  ~GeneralSolver() override;

  /// It factorizes anew for each new a. That starts MPI, if nothing has.
  Outcome solve(const Task &task, std::span<double> v) override;

private:
  struct Implementation;

  void factorize(double a, bool is_direct);
  Outcome solve_with_factors(double reduction, std::span<double> v);

  const EdgeWeights &jacobian_;
  Communicator processes_;
  double a_ = 0; ///< of the factors
  bool is_direct_ = false;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
