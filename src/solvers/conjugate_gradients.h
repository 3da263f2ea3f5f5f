#pragma once

#include "kernels/edge_weights.h"
#include "parallel/ghost_exchange.h"
#include <optional>

namespace mrock {

/// Solves with M (I - a J) on the active rows, by deal.II's conjugate gradients on a Trilinos
/// matrix. J is diffusion plus a slope in each row. All processes must call each function.
class ConjugateGradients {
public:
  /// The masses are zero in passive rows. This starts MPI, which Trilinos needs, if nothing has.
  ConjugateGradients(const EdgeWeights &edges, std::span<const double> mass,
                     const Communicator &processes, const GhostExchange &exchange);
  ConjugateGradients(const ConjugateGradients &) = delete;
  ConjugateGradients &operator=(const ConjugateGradients &) = delete;
  ~ConjugateGradients();

  /// One for each row, and none of them positive.
  void set_slopes(std::span<const double> slopes);

  struct Outcome {
    std::size_t iterations = 0;
    double error = 0; ///< an estimate, as a share of the solution
  };

  /// Replaces v, which is zero in the passive rows, by (I - a J)^{-1} v. The preconditioner is the
  /// multigrid for `multigrid_a`, or else the diagonal.
  Outcome solve(double a, std::optional<double> multigrid_a, double reduction, std::span<double> v);

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
