#include "system/implicit/coupled_iteration.h"

#include "base/sums.h"

#include <cmath>

namespace mrock {

std::vector<double> CoupledIteration::run(double reduction, std::span<double> v) const
{
  constexpr std::size_t most_iterations = 40; // each keeps two vectors
  const auto dot = [&](std::span<const double> a, std::span<const double> b) {
    return processes.sum(
        interleaved_sum(a.size(), [&](std::size_t i) { return weights[i] * a[i] * b[i]; }));
  };
  const auto add = [](double factor, std::span<const double> from, std::span<double> to) {
    for (std::size_t i = 0; i < to.size(); ++i)
      to[i] += factor * from[i];
  };
  struct Direction {
    std::vector<double> change, image;
    double square = 0; ///< of the image
  };
  std::vector<Direction> directions;

  const double aim = reduction * reduction * dot(v, v);
  solve(v);
  std::vector<double> residual(v.size(), 0.0);
  subtract_coupling(v, residual);
  std::ranges::transform(residual, residual.begin(), std::negate());

  while (directions.size() < most_iterations && dot(residual, residual) > aim) {
    Direction next{residual, residual};
    solve(next.change);
    subtract_coupling(next.change, next.image);
    for (const Direction &known : directions) {
      const double share = dot(next.image, known.image) / known.square;
      add(-share, known.change, next.change);
      add(-share, known.image, next.image);
    }
    next.square = dot(next.image, next.image);
    if (!(next.square > 0))
      break;
    const double length = dot(residual, next.image) / next.square;
    add(length, next.change, v);
    add(-length, next.image, residual);
    directions.push_back(std::move(next));
  }
  return residual;
}

} // namespace mrock
