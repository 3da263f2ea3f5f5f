#pragma once

#include "integrators/roles.h"
#include "model/settings.h"
#include "solvers/conjugate_gradients.h"
#include "solvers/connected_parts.h"
#include "solvers/direct_solver.h"

namespace mrock {

/// Solves with I - a J for one equation, where J is diffusion plus a slope in each row. All
/// processes must call each function.
///
/// Whatever the solver, the heat of each connected part comes out exactly. So a loose iteration
/// still conserves it, and so does an a for which K hides M.
class LinearSystem {
public:
  /// The masses are zero in the rows where J is. The exchange must outlive this.
  LinearSystem(EdgeWeights edges, std::vector<double> mass, const Communicator &processes,
               const GhostExchange &exchange);

  /// Those that are missing or positive count as zero.
  void set_slopes(std::span<const double> slopes);

  [[nodiscard]] const ConnectedParts &parts() const { return parts_; }

  /// Whether each part has no passive neighbour, and none of these rows.
  [[nodiscard]] std::vector<bool> closed_parts(const std::vector<bool> &is_outlet) const;

  /// Makes these parts keep their heat, whatever the right-hand side supplies.
  void hold(std::vector<bool> parts) { is_held_ = std::move(parts); }

  ConjugateGradients::Outcome solve(const ImplicitRole::LinearSolve &task, LinearSolver solver,
                                    std::span<double> v);

private:
  ConjugateGradients::Outcome solve_active_rows(const ImplicitRole::LinearSolve &task,
                                                LinearSolver solver, std::span<double> v);

  EdgeWeights edges_;
  std::vector<double> mass_, slopes_;
  Communicator processes_;
  const GhostExchange &exchange_;
  ConnectedParts parts_;
  std::vector<Index> passive_rows_, driven_rows_; ///< the second are their neighbours
  std::vector<double> to_passive_;                ///< the sum of those weights, in each row
  std::vector<bool> is_held_;
  std::optional<DirectSolver> direct_;
  std::optional<ConjugateGradients> iterative_;
  std::vector<double> passive_values_, all_passive_values_, loss_;
};

} // namespace mrock
