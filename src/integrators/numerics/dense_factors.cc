#include "integrators/numerics/dense_factors.h"

#include "base/assertions.h"

#include <algorithm>
#include <cmath>

namespace mrock {

DenseFactors::DenseFactors(std::vector<std::vector<double>> rows) : rows_(std::move(rows))
{
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    MROCK_ASSERT(rows_[k].size() == rows_.size(), "the matrix is square");
    const auto pivot =
        std::max_element(rows_.begin() + k, rows_.end(), [&](const auto &a, const auto &b) {
          return std::abs(a[k]) < std::abs(b[k]);
        });
    pivots_.push_back(pivot - rows_.begin());
    rows_[k].swap(*pivot);
    for (std::size_t i = k + 1; i < rows_.size(); ++i) {
      const double factor = rows_[i][k] /= rows_[k][k];
      if (factor == 0)
        continue;
      for (std::size_t j = k + 1; j < rows_.size(); ++j)
        rows_[i][j] -= factor * rows_[k][j];
    }
  }
}

void DenseFactors::solve(std::span<double> b) const
{
  MROCK_ASSERT(b.size() == rows_.size(), "the vector has the size of the matrix");
  for (std::size_t i = 0; i < b.size(); ++i) {
    std::swap(b[i], b[pivots_[i]]);
    for (std::size_t j = 0; j < i; ++j)
      b[i] -= rows_[i][j] * b[j];
  }
  for (std::size_t i = b.size(); i-- > 0;) {
    for (std::size_t j = i + 1; j < b.size(); ++j)
      b[i] -= rows_[i][j] * b[j];
    b[i] /= rows_[i][i];
  }
}

} // namespace mrock
