#pragma once

#include "kernels/edge_weights.h"
#include "parallel/ghost_exchange.h"
#include "solvers/linear_solver.h"

namespace mrock {

/// The solvers of the deal.II module: see ConjugateGradients and GeneralSolver there.
struct TrilinosSolvers {
  static constexpr const char *name = "mrock_trilinos_solvers";

  std::unique_ptr<DiffusionSolver> (*symmetric)(const EdgeWeights &edges,
                                                std::span<const double> mass,
                                                const Communicator &processes,
                                                const GhostExchange &exchange);
  std::unique_ptr<LinearSolver> (*general)(std::span<const MatrixEntry> entries, Index first,
                                           Index rows, unsigned species,
                                           const Communicator &processes);
};

/// Those two, loaded on demand and made safe for simulations in several threads.
std::unique_ptr<DiffusionSolver> symmetric_trilinos_solver(const EdgeWeights &edges,
                                                           std::span<const double> mass,
                                                           const Communicator &processes,
                                                           const GhostExchange &exchange);
std::unique_ptr<LinearSolver> general_trilinos_solver(std::span<const MatrixEntry> entries,
                                                      Index first, Index rows, unsigned species,
                                                      const Communicator &processes);

} // namespace mrock
