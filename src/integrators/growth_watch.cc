#include "integrators/growth_watch.h"

#include "integrators/norms.h"

namespace mrock {

bool GrowthWatch::is_unstable(const Interval &interval, std::span<const double> y,
                              std::span<const double> result)
{
  const double size = max_norm(system_, result);
  const auto product = [&](std::span<const double> a, std::span<const double> b) {
    return weighted_sum(system_, a.size(),
                        [&](std::size_t i) { return (a[i] / size) * (b[i] / size); });
  };
  const double square = product(result, result);
  const double growth = std::sqrt(square / product(y, y));

  bool is_suspect = false;
  if (growth > 1.05 && std::isfinite(growth)) {
    // This is a test of stability, like a spectral radius, so it is not counted as stepping.
    force_.resize(y.size());
    system_.stage(interval.at(1), Stage::evaluation(result, force_));
    const double explained = interval.length() * product(result, force_) / square;
    is_suspect = !(explained > 1e-3);
  }
  unexplained_growth_ = is_suspect && is_suspect_ ? unexplained_growth_ * growth : 1;
  is_suspect_ = is_suspect;
  return unexplained_growth_ > 10;
}

} // namespace mrock
