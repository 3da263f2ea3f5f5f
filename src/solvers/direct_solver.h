#pragma once

#include "algebra/cholesky.h"
#include "kernels/edge_weights.h"
#include "parallel/ghost_exchange.h"

#include "solvers/linear_solver.h"
#include <list>

namespace mrock {

/// Added to a diagonal of K, so that its rounding cannot make a matrix indefinite.
inline constexpr double least_relative_shift = 1e-14;

/// Solves with I - a J, where J is diffusion on some rows, plus a slope in each.
///
/// A row of J that is zero is passive: its value stays, and drives those beside it. On the active
/// rows, M (I - a J) is symmetric and positive definite. Each process solves the connected pieces
/// of them that it has a share in, so a piece that it holds alone takes no message.
class DirectSolver final : public DiffusionSolver {
public:
  /// Inner solves take rounded slopes. A whole mesh takes them as they are, and an a that may make
  /// its matrix singular to rounding.
  enum class Use { inner_solves, whole_mesh };

  /// The masses are zero in passive rows. The exchange serves the columns beyond the rows, and must
  /// outlive this. All processes must call each function.
  DirectSolver(const EdgeWeights &edges, std::span<const double> mass,
               const Communicator &processes, const GhostExchange &exchange,
               Use use = Use::inner_solves);

  void set_slopes(std::span<const double> slopes) override;

  /// It takes the factors for the lasting a, and counts the difference as an error.
  Outcome solve(const Task &task, std::span<double> v) override;

private:
  struct Row {
    double mass, stiffness; ///< the diagonals of M and of K
  };
  struct Factored {
    double a;
    std::vector<double> diagonal;
    CholeskyFactors factors;
    bool is_current = false; ///< with the slopes
  };

  void keep_own_pieces(Index first, const std::vector<Row> &rows,
                       std::vector<UpperTriangle::Entry> entries, const Communicator &processes);
  const CholeskyFactors &factors_for(double a);
  void solve_by_factors(double a, std::span<double> v);

  Use use_;
  Index owned_;
  const GhostExchange &neighbours_;
  std::vector<Index> driven_rows_;
  EdgeWeights to_passive_; ///< a row for each of those

  // The matrix of this process's pieces
  std::vector<Row> rows_;
  std::vector<Index> sources_; ///< of each row, among the owned values and the ghosts of pieces_
  std::vector<double> slopes_;
  UpperTriangle stiffness_;
  GhostExchange pieces_;
  std::optional<Cholesky> cholesky_;
  std::list<Factored> factored_; ///< the latest first

  std::vector<Index> ordered_sources_; ///< in the order of elimination
  std::vector<double> ordered_mass_, solution_;
};

} // namespace mrock
