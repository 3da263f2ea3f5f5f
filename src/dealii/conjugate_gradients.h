#pragma once

#include "kernels/edge_weights.h"
#include "parallel/ghost_exchange.h"
#include "solvers/linear_solver.h"
#include <optional>

namespace mrock {

/// Solves with M (I - a J) on the active rows, by deal.II's conjugate gradients on a Trilinos
/// matrix. J is diffusion plus a slope in each row. All processes must call each function.
class ConjugateGradients final : public DiffusionSolver {
public:
  /// The masses are zero in passive rows. This starts MPI, which Trilinos needs, if nothing has.
  ConjugateGradients(const EdgeWeights &edges, std::span<const double> mass,
                     const Communicator &processes, const GhostExchange &exchange);
  ~ConjugateGradients() override;

  /// It needs one for each row, and none of them positive.
  void set_slopes(std::span<const double> slopes) override;

  /// v must be zero in the passive rows. The preconditioner is a multigrid for the method `amg`,
  /// and otherwise the diagonal.
  Outcome solve(const Task &task, std::span<double> v) override;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
