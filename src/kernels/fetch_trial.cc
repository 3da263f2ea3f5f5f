#include "kernels/stencil.h"

#include <chrono>

namespace mrock {
namespace {

constexpr Index rows = 512;

/// Rows like those of an unstructured mesh, and few enough to stay in the cache.
EdgeWeights scattered_edges()
{
  EdgeWeights edges;
  for (Index row = 0; row < rows; ++row) {
    for (Index k = 1; k <= 8; ++k)
      edges.add((row + k * (row % 7 + 2)) % rows, 1);
    edges.end_row();
  }
  return edges;
}

/// The best of many sweeps, so that an interruption does not count.
auto sweep_time(Fetch fetch)
{
  using Clock = std::chrono::steady_clock;
  const Stencil stencil(scattered_edges(), fetch);
  const std::vector<double> current(rows, 1.0);
  std::vector<double> next = current;
  auto best = Clock::duration::max();
  for (int round = 0; round < 100; ++round) {
    const auto start = Clock::now();
    stencil.stage({current, next, next}, {});
    best = std::min(best, Clock::now() - start);
  }
  return best;
}

} // namespace

Fetch faster_fetch()
{
  static const Fetch faster =
      sweep_time(Fetch::gather) < sweep_time(Fetch::loads) ? Fetch::gather : Fetch::loads;
  return faster;
}

} // namespace mrock
