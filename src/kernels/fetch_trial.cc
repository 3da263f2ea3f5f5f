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
template <typename Real>
auto sweep_time(Fetch fetch)
{
  using Clock = std::chrono::steady_clock;
  const Stencil stencil(scattered_edges(), fetch);
  const std::vector<Real> current(rows, 1);
  std::vector<Real> next = current;
  auto best = Clock::duration::max();
  for (int round = 0; round < 100; ++round) {
    const auto start = Clock::now();
    stencil.stage(BasicStage<Real>{current, next, next}, {});
    best = std::min(best, Clock::now() - start);
  }
  return best;
}

} // namespace

template <typename Real>
Fetch faster_fetch()
{
  static const Fetch faster = sweep_time<Real>(Fetch::gather) < sweep_time<Real>(Fetch::loads)
                                  ? Fetch::gather
                                  : Fetch::loads;
  return faster;
}

template Fetch faster_fetch<double>();
template Fetch faster_fetch<float>();

} // namespace mrock
