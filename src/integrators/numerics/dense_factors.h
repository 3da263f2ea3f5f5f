#pragma once

#include <span>
#include <vector>

namespace mrock {

/// Gaussian elimination with row pivots, for a small matrix. The library depends on nothing, and so
/// does not call LAPACK.
class DenseFactors {
public:
  DenseFactors() = default;

  /// Of a square matrix, by rows. If it is singular, solves give values that are not finite.
  explicit DenseFactors(std::vector<std::vector<double>> rows);

  /// Replaces b by the solution.
  void solve(std::span<double> b) const;

private:
  std::vector<std::vector<double>> rows_;
  std::vector<std::size_t> pivots_;
};

} // namespace mrock
