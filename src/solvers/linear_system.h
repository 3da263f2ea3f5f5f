#pragma once

#include "solvers/connected_parts.h"
#include "solvers/linear_solver.h"
#include <memory>

namespace mrock {

/// Solves with I - a J for one equation, where J is diffusion plus a slope in each row. All
/// processes must call each function.
///
/// Whatever the solver, the heat of each connected part comes out exactly. So a loose iteration
/// still conserves it, and so does an a for which K hides M.
class LinearSystem final : public DiffusionSolver {
public:
  /// The masses are zero in the rows where J is. The exchange must outlive this.
  LinearSystem(EdgeWeights edges, std::vector<double> mass, const Communicator &processes,
               const GhostExchange &exchange);

  void set_slopes(std::span<const double> slopes) override;

  [[nodiscard]] const ConnectedParts &parts() const { return parts_; }

  /// Whether each part has no passive neighbour, and none of these rows.
  [[nodiscard]] std::vector<bool> closed_parts(const std::vector<bool> &is_outlet) const;

  /// Makes these parts keep their heat, whatever the right-hand side supplies.
  void hold(std::vector<bool> parts) { is_held_ = std::move(parts); }

  Outcome solve(const Task &task, std::span<double> v) override;

private:
  [[nodiscard]] DiffusionSolver &solver_for(LinearMethod method);

  EdgeWeights edges_;
  std::vector<double> mass_, slopes_;
  Communicator processes_;
  const GhostExchange &exchange_;
  ConnectedParts parts_;
  std::vector<Index> passive_rows_, driven_rows_; ///< the second are their neighbours
  std::vector<double> to_passive_;                ///< the sum of those weights, in each row
  std::vector<bool> is_held_;
  std::unique_ptr<DiffusionSolver> direct_, iterative_; ///< each made when it is first needed
  std::vector<double> passive_values_, all_passive_values_, loss_;
};

} // namespace mrock
