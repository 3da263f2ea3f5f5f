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
template <typename Real>
struct BasicStage {
  std::span<const Real> current;
  std::span<const Real> previous;
  std::span<Real> next;
  double kappa = 0;
  double step = 0;
  double advance = 0; ///< in time, from `current` to `next`

  /// What diffusion acts on, if that is not `current`.
  std::span<const Real> operand = {};
  [[nodiscard]] std::span<const Real> argument() const
  {
    return operand.empty() ? current : operand;
  }

  [[nodiscard]] BasicStage acting_on(std::span<const Real> values) const
  {
    return {current, previous, next, kappa, step, advance, values};
  }

  /// The stage that leaves exactly f(y) in `force`.
  static BasicStage evaluation(std::span<const Real> y, std::span<Real> force)
  {
    std::fill(force.begin(), force.end(), Real{0});
    return {.current = y, .previous = force, .next = force, .kappa = -1, .step = 1};
  }

  [[nodiscard]] bool is_evaluation() const { return kappa == -1 && step == 1; }

  /// The same stage, on `count` rows from `first` on.
  [[nodiscard]] BasicStage part(std::size_t first, std::size_t count) const
  {
    return {current.subspan(first, count),
            previous.subspan(first, count),
            next.subspan(first, count),
            kappa,
            step,
            advance};
  }

  /// The part of next[i] that does not depend on the force.
  [[nodiscard]] double extrapolation(std::size_t i) const
  {
    return current[i] + kappa * (current[i] - previous[i]);
  }

  /// Completes the stage, for a system that does not fuse the update into its evaluation.
  void update(std::span<const Real> force) const
  {
    for (std::size_t i = 0; i < next.size(); ++i)
      next[i] = extrapolation(i) + step * force[i];
  }
};

using Stage = BasicStage<double>;

} // namespace mrock
