#pragma once

#include "algebra/cholesky_factors.h"
#include "base/index.h"

#include <memory>
#include <optional>

namespace mrock {

/// The entries of a symmetric matrix that lie above its diagonal, by columns.
struct UpperTriangle {
  struct Entry {
    Index row, column;
    double value;
  };

  std::vector<int> starts{0}; ///< of each column, and the end of the last
  std::vector<int> rows;
  std::vector<double> values;

  UpperTriangle() = default;

  /// From entries in any order, each of them once. Those on or below the diagonal are left out.
  UpperTriangle(Index size, std::span<const Entry> entries);

  [[nodiscard]] Index size() const { return starts.size() - 1; }
};

/// Factors positive definite matrices that share their pattern, with CHOLMOD.
///
/// Its solves take a column at a time, or call BLAS for each supernode, and neither suits the
/// small, sparse factors of a fast set. So only the ordering and the factorization are left to it.
///
/// The constructor orders and analyses the pattern once. Each factorize() then gives factors that
/// own their data, and may outlive this.
class Cholesky {
public:
  /// Nested dissection takes ten times as long as the minimum degree, and pays on a large solid.
  enum class Ordering { minimum_degree, best };

  explicit Cholesky(const UpperTriangle &pattern, Ordering ordering = Ordering::minimum_degree);
  Cholesky(const Cholesky &) = delete;
  Cholesky &operator=(const Cholesky &) = delete;
  ~Cholesky();

  /// The entries of L, and the operations that a factorization takes.
  [[nodiscard]] double fill() const { return fill_; }
  [[nodiscard]] double operations() const { return operations_; }

  /// The rows, in the order of elimination.
  [[nodiscard]] std::span<const int> order() const;

  /// Of the diagonal plus `factor` times the rest. If that has a zero pivot, solves give NaN.
  [[nodiscard]] CholeskyFactors factorize(std::span<const double> diagonal, double factor,
                                          const UpperTriangle &rest);

private:
  struct Analysis;
  std::unique_ptr<Analysis> analysis_;
  double fill_ = 0;
  double operations_ = 0;
};

} // namespace mrock
