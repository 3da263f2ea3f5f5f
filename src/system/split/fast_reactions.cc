#include "system/split/fast_reactions.h"

#include "integrators/numerics/dense_factors.h"
#include <numeric>

namespace mrock {

FastReactions::FastReactions(Operators &operators, const Patch &patch)
    : operators_(operators), patch_(patch), species_(operators.equations().size()),
      positions_(operators.domain().owned), blocks_(patch.rows.size() * species_ * species_, 0.0),
      sums_(species_)
{
  for (Index i = 0; i < patch.chosen; ++i)
    positions_[patch.rows[i]] = i;
}

void FastReactions::freeze(double t, std::span<const double> u)
{
  const bool is_first = pairs_.empty();
  operators_.reactions()->list_slopes(t, u, Reactions::Rows::fast, [&](const RateSlopes &slopes) {
    const Enthalpy &enthalpy = operators_.equations()[slopes.by].enthalpy();
    const std::span<const double> own = operators_.part(u, slopes.by);
    for (std::size_t j = 0; const Index row : slopes.rows)
      blocks_[(positions_[row] * species_ + slopes.species) * species_ + slopes.by] =
          slopes.values[j++] * enthalpy.slope(row, own[row]);
    if (!is_first)
      return;
    if (std::ranges::count(pairs_, std::pair(slopes.species, slopes.by)) == 0)
      pairs_.emplace_back(slopes.species, slopes.by);
    for (const Index row : slopes.rows)
      reacting_.push_back(positions_[row]);
  });
  if (is_first) {
    std::ranges::sort(reacting_);
    reacting_.erase(std::unique(reacting_.begin(), reacting_.end()), reacting_.end());
  }
}

void FastReactions::prepare_average(double a)
{
  const std::size_t n = species_;
  averages_.resize(blocks_.size());
  std::vector matrix(n, std::vector<double>(n));
  std::vector<double> column(n);
  for (const Index i : reacting_) {
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t l = 0; l < n; ++l)
        matrix[k][l] = (k == l ? 1 : 0) - a * entry(i, k, l);
    const DenseFactors factors(matrix);
    for (std::size_t l = 0; l < n; ++l) { // C = S (2 I - S)
      std::ranges::fill(column, 0);
      column[l] = -1;
      factors.solve(column);
      column[l] += 2;
      factors.solve(column);
      for (std::size_t k = 0; k < n; ++k)
        averages_[(i * n + k) * n + l] = column[k];
    }
  }
}

void FastReactions::add_and_average(std::span<const double> w, std::span<double> force)
{
  const std::size_t n = species_;
  const std::size_t rows = patch_.rows.size();
  for (const Index i : reacting_) {
    for (std::size_t k = 0; k < n; ++k) {
      double reaction = 0; // summed apart, since its terms may be large and cancel
      for (std::size_t l = 0; l < n; ++l)
        reaction += entry(i, k, l) * w[l * rows + i];
      sums_[k] = force[k * rows + i] + reaction;
    }
    for (std::size_t k = 0; k < n; ++k)
      force[k * rows + i] =
          std::inner_product(sums_.begin(), sums_.end(), &averages_[(i * n + k) * n], 0.0);
  }
}

} // namespace mrock
