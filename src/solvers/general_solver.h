#pragma once

#include "solvers/conjugate_gradients.h"

namespace mrock {

/// Solves with I - a J for any sparse J, through Trilinos: by LU factors, or by GMRES with
/// incomplete ones. All processes must call each function.
class GeneralSolver {
public:
  /// The rows of this process follow those of the ones before it. The columns count all rows in
  /// that way, and the weights are the entries of J. This starts MPI, if nothing has.
  GeneralSolver(const EdgeWeights &jacobian, double a, bool is_direct,
                const Communicator &processes);
  GeneralSolver(const GeneralSolver &) = delete;
  ~GeneralSolver();

  ConjugateGradients::Outcome solve(double reduction, std::span<double> v);

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
