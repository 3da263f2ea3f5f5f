#include "integrators/numerics/anderson.h"

#include "integrators/numerics/dense_factors.h"
#include "integrators/numerics/norms.h"

namespace mrock {

void Anderson::advance(std::span<double> x, std::span<const double> update,
                       std::span<const double> weights)
{
  constexpr std::size_t memory = 4; // each update costs two vectors, and worsens the condition
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] += update[i];
  updates_.emplace_front(update.begin(), update.end());
  images_.emplace_front(x.begin(), x.end());
  const std::size_t depth = std::min(updates_.size() - 1, memory);
  updates_.resize(depth + 1);
  images_.resize(depth + 1);

  // The combination of the updates that is the least, by the normal equations.
  const auto change = [&](std::size_t k, std::size_t i) {
    return weights[i] * (update[i] - updates_[k + 1][i]);
  };
  std::vector matrix(depth, std::vector<double>(depth));
  std::vector<double> shares(depth);
  for (std::size_t k = 0; k < depth; ++k) {
    shares[k] = processes_.sum(interleaved_sum(
        x.size(), [&](std::size_t i) { return change(k, i) * weights[i] * update[i]; }));
    for (std::size_t l = 0; l <= k; ++l)
      matrix[k][l] = matrix[l][k] = processes_.sum(
          interleaved_sum(x.size(), [&](std::size_t i) { return change(k, i) * change(l, i); }));
    matrix[k][k] *= 1 + 1e-10; // keeps the matrix regular if two updates are parallel
  }
  DenseFactors(std::move(matrix)).solve(shares);
  // Larger shares come from nearly dependent updates. The plain update is then the safer one.
  if (!std::all_of(shares.begin(), shares.end(),
                   [](double share) { return std::abs(share) < 100; }))
    return;
  for (std::size_t k = 0; k < depth; ++k)
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] -= shares[k] * (images_[0][i] - images_[k + 1][i]);
}

} // namespace mrock
