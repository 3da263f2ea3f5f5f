#pragma once

#include "base/stage.h"

#include <cmath>
#include <optional>

namespace mrock {

/// A force that jumps may push an unknown back to the jump from both sides, as a thermostat does.
/// The unknown then stays at that threshold, and the force takes the value in between that holds it
/// there (Filippov's solution). Steps would cross back and forth for ever. So this looks at one row
/// of a stage that has been taken, and puts it on the threshold if it slides.
///
/// `u` is the value of the unknown at the start of the stage, which may hold only its increment.
/// `branch(u)` tells apart the sides of all jumps, and `force(u)` is the part that jumps. Returns
/// what that has added to the force, or nothing if the unknown meets no jump or passes through.
template <typename Branch, typename Force>
std::optional<double> slide(const Stage &stage, std::size_t row, double u, const Branch &branch,
                            const Force &force)
{
  // An unknown that slides already is within rounding of its threshold. An evaluation of the force
  // counts as a step just beyond that.
  const double rounding = 1e-14 * std::abs(u) + 1e-200;
  double &next = stage.next[row];
  const double step = stage.is_evaluation() ? 8 * rounding / std::abs(next) : stage.step;
  const double move = stage.is_evaluation() ? step * next : next - stage.current[row];
  const double own = branch(u);
  if (!std::isfinite(move) || branch(u + move) == own)
    return std::nullopt;

  double before = u;
  double after = u + std::copysign(std::min(rounding, std::abs(move)), move);
  if (branch(after) == own) {
    constexpr int most_halvings = 70;
    after = u + move;
    for (int k = 0; k < most_halvings && std::nextafter(before, after) != after; ++k) {
      const double middle = before + (after - before) / 2;
      (branch(middle) == own ? before : after) = middle;
    }
  }
  const double overshoot = move - (before - u);
  if ((overshoot + step * (force(after) - force(before))) * move > 0)
    return std::nullopt;
  next = stage.is_evaluation() ? 0 : stage.current[row] + (before - u);
  return -overshoot / step;
}

} // namespace mrock
