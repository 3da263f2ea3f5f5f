#pragma once

#include "solvers/linear_system.h"

namespace mrock {

/// Solves with I - a J D, where J is as in LinearSystem and D holds the derivative of u by the
/// state in each row. That is a LinearSystem for the change of u, with the masses over D. A row
/// that melts has no D: its u stays, and its state takes up what the others pass to it.
class StoredHeatSystem final : public DiffusionSolver {
public:
  /// Without any D, it is the LinearSystem itself.
  StoredHeatSystem(EdgeWeights edges, std::vector<double> mass, std::vector<double> d,
                   const Communicator &processes, const GhostExchange &exchange);

  [[nodiscard]] LinearSystem &in_u() { return in_u_; }

  void set_slopes(std::span<const double> slopes) override;
  Outcome solve(const Task &task, std::span<double> v) override;

private:
  [[nodiscard]] LinearSystem system_in_u(EdgeWeights edges, std::vector<double> mass,
                                         const Communicator &processes);

  std::vector<double> d_;
  const GhostExchange &exchange_;
  std::vector<Index> melting_rows_;
  EdgeWeights melting_edges_; ///< a row for each of those
  LinearSystem in_u_;
};

} // namespace mrock
