#pragma once

#include "solvers/stored_heat_system.h"
#include "system/implicit/implicit_solver.h"

namespace mrock {

/// For operators whose Jacobian is symmetric. Each species has a matrix of its own, with the
/// conductivity frozen.
class SymmetricSolver final : public ImplicitSolver {
public:
  SymmetricSolver(const Parts &parts, LinearMethod wanted);

  bool linearise(double t, std::span<const double> state, double a, bool must) override;

  [[nodiscard]] double largest_condition() const override;
  [[nodiscard]] SolverCosts::Choice choice_for(double a) override;
  [[nodiscard]] double stage_seconds(double a) override;
  void archive(const Archive &archive) override;

private:
  /// The matrix of one species, and what it has been made from.
  struct Matrix {
    std::optional<StoredHeatSystem> system;
    std::vector<double> bounds;   ///< of the diffusion
    std::vector<double> by_state; ///< the slopes of u; empty if that is the state
  };

  LinearSolver::Outcome solve_with_matrices(const LinearSolver::Task &task,
                                            std::span<double> v) override;
  void freeze(double t, std::span<const double> state);
  [[nodiscard]] bool has_moved(double a);
  [[nodiscard]] std::span<const double> slopes_of(std::size_t species) const;
  void build();

  SolverCosts costs_;
  std::deque<Matrix> matrices_;
  bool is_built_ = false;

  std::vector<double> slopes_; ///< of the reactions at the point, if there are any
  std::vector<double> latest_slopes_;
  std::vector<std::vector<double>> latest_by_state_; ///< where it has been frozen last
};

} // namespace mrock
