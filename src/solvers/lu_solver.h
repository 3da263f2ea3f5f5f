#pragma once

#include "algebra/sparse_lu.h"
#include "parallel/communicator.h"
#include "solvers/linear_solver.h"
#include <optional>

namespace mrock {

/// Solves with I - a J for any sparse J, by LU factors. Each process factorizes the whole matrix,
/// so it suits one process, or a small matrix. The ordering lasts for as long as the pattern does.
class LuSolver final : public LinearSolver {
public:
  using Entry = MatrixEntry;

  LuSolver(Index rows, const Communicator &processes);

  [[nodiscard]] Index first_row() const { return first_; }

  /// The entries of J in the rows of this process.
  void set_jacobian(std::span<const Entry> entries);

  /// A singular matrix gives NaN, and an infinite error.
  Outcome solve(const Task &task, std::span<double> v) override;

private:
  void find_pattern(std::span<const Entry> entries);

  Communicator processes_;
  Index first_, size_;
  std::vector<std::pair<Index, Index>> places_; ///< of the latest entries
  std::vector<Index> slots_, diagonal_;         ///< of those and of each diagonal, among the values
  std::vector<double> jacobian_, matrix_, all_;
  std::optional<SparseLu> factors_;
  double a_ = 0; ///< of the factors; zero if they are out of date
  bool is_regular_ = false;
};

} // namespace mrock
