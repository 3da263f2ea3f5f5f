#include "physics/reactions/local_algebra.h"

#include <algorithm>
#include <numeric>

namespace mrock {

// Markowitz's count.
std::size_t ShiftedFactors::fill_of(std::size_t pivot, std::size_t done) const
{
  std::size_t in_row = 0;
  std::size_t in_column = 0;
  for (const std::size_t k : std::span(order_).subspan(done)) {
    in_row += k == pivot || rows_[pivot][k].is(0) ? 0 : 1;
    in_column += k == pivot || rows_[k][pivot].is(0) ? 0 : 1;
  }
  return in_row * in_column;
}

ShiftedFactors::ShiftedFactors(const LocalMatrix &jacobian, LocalValue a)
    : rows_(jacobian), order_(jacobian.size()), least_pivot_(a.like(1))
{
  for (std::size_t i = 0; i < rows_.size(); ++i)
    for (std::size_t j = 0; j < rows_.size(); ++j)
      rows_[i][j] = a.like(i == j ? 1 : 0) - a * jacobian[i][j];

  std::iota(order_.begin(), order_.end(), 0);
  for (std::size_t done = 0; done < order_.size(); ++done) {
    const std::span<std::size_t> rest = std::span(order_).subspan(done);
    std::swap(rest[0],
              *std::ranges::min_element(rest, {}, [&](std::size_t k) { return fill_of(k, done); }));
    const std::size_t p = rest[0];
    least_pivot_ = smaller(least_pivot_, rows_[p][p]);
    rows_[p][p] = a.like(1) / rows_[p][p];
    for (const std::size_t i : rest.subspan(1)) {
      rows_[i][p] = rows_[i][p] * rows_[p][p];
      for (std::size_t k = 1; k < rest.size() && !rows_[i][p].is(0); ++k)
        rows_[i][rest[k]] = rows_[i][rest[k]] - rows_[i][p] * rows_[p][rest[k]];
    }
  }
}

LocalVector ShiftedFactors::solve(LocalVector b) const
{
  for (std::size_t k = 0; k < order_.size(); ++k)
    for (const std::size_t j : std::span(order_).first(k))
      b[order_[k]] = b[order_[k]] - rows_[order_[k]][j] * b[j];
  for (std::size_t k = order_.size(); k-- > 0;) {
    const std::size_t i = order_[k];
    for (const std::size_t j : std::span(order_).subspan(k + 1))
      b[i] = b[i] - rows_[i][j] * b[j];
    b[i] = b[i] * rows_[i][i];
  }
  return b;
}

LocalVector spectrum_of(const LocalMatrix &jacobian)
{
  const LocalValue zero = jacobian[0][0].like(0);
  LocalValue radius = zero;
  LocalValue growth = zero;
  LocalValue oscillation = zero;
  LocalValue runaway = zero;
  for (std::size_t i = 0; i < jacobian.size(); ++i) {
    const LocalValue own = jacobian[i][i];
    LocalValue coupling = zero;
    LocalValue unchecked = own;
    for (std::size_t j = 0; j < jacobian.size(); ++j) {
      const LocalValue loop = jacobian[i][j] * jacobian[j][i];
      if (i == j || loop.is(0))
        continue;
      coupling = coupling + root(magnitude(loop));
      const LocalValue mean = 0.5 * (own + jacobian[j][j]);
      const LocalValue square = -1 * loop - (own - mean) * (own - mean);
      // The pair is stable if its trace is negative and its determinant is not, beyond rounding.
      const LocalValue determinant = own * jacobian[j][j] - loop + 1e-9 * magnitude(loop);
      unchecked = if_above(determinant, zero, if_above(mean, zero, unchecked, zero), unchecked);
      if (i < j)
        oscillation = larger(oscillation, if_above(square, mean * mean, square, zero));
    }
    // A longer cycle of reactions may add as much as the diagonal again.
    radius = larger(radius, magnitude(own) + (jacobian.size() > 2 ? larger(coupling, magnitude(own))
                                                                  : coupling));
    growth = larger(growth, own);
    runaway = larger(runaway, unchecked);
  }
  return {radius, growth, oscillation, runaway};
}

} // namespace mrock
