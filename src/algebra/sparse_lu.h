#pragma once

#include "base/index.h"
#include <memory>
#include <span>
#include <vector>

namespace mrock {

/// LU factors of a sparse matrix, by SuiteSparse's KLU. The ordering is found once for the pattern,
/// and serves any values.
class SparseLu {
public:
  /// The columns of row i are those from starts[i] to before starts[i + 1]. None stands twice,
  /// and the diagonal is among them.
  SparseLu(std::vector<int> starts, std::vector<int> columns);
  SparseLu(const SparseLu &) = delete;
  ~SparseLu();

  /// False if the matrix is singular. Throws std::bad_alloc.
  [[nodiscard]] bool factorize(std::span<const double> values);

  /// Replaces v by A^{-1} v, with the latest factors.
  void solve(std::span<double> v);

private:
  struct Implementation;

  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
