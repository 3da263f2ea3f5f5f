#pragma once

#include "base/index.h"

#include <algorithm>
#include <cstddef>

namespace mrock {

/// One stage of any of the methods, for a force f:
///
///   next = current + kappa (current - previous) + step f(current).
///
/// `next` may be the same vector as `previous`, but never the same as `current`.
struct Stage {
  std::span<const double> current;
  std::span<const double> previous;
  std::span<double> next;
  double kappa = 0;
  double step = 0;

  /// The stage that leaves exactly f(y) in `force`.
  static Stage evaluation(std::span<const double> y, std::span<double> force)
  {
    std::fill(force.begin(), force.end(), 0.0);
    return {.current = y, .previous = force, .next = force, .kappa = -1, .step = 1};
  }

  [[nodiscard]] bool is_evaluation() const { return kappa == -1 && step == 1; }

  /// The same stage, on `count` rows from `first` on.
  [[nodiscard]] Stage part(std::size_t first, std::size_t count) const
  {
    return {current.subspan(first, count), previous.subspan(first, count),
            next.subspan(first, count), kappa, step};
  }

  /// The part of next[i] that does not depend on the force.
  [[nodiscard]] double extrapolation(std::size_t i) const
  {
    return current[i] + kappa * (current[i] - previous[i]);
  }

  /// Completes the stage, for a system that does not fuse the update into its evaluation.
  void update(std::span<const double> force) const
  {
    for (std::size_t i = 0; i < next.size(); ++i)
      next[i] = extrapolation(i) + step * force[i];
  }
};

} // namespace mrock
