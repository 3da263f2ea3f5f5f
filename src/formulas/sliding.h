#pragma once

#include "base/stage.h"

#include <cmath>
#include <optional>

namespace mrock {

/// A force that jumps may push an unknown back to the jump from both sides, as a thermostat does.
/// The unknown then stays at that threshold, and the force takes the value in between that holds it
/// there (Filippov's solution). Steps would cross back and forth for ever. So this looks at rows of
/// a stage that has been taken, and puts each on its threshold if it slides. The threshold may
/// move.
class Slider {
public:
  /// `u` is the value of the unknown at the start of the stage, which may hold only its increment.
  /// `branch(t, u)` tells apart the sides of all jumps, and `force(t, u)` is the part that jumps.
  /// Returns what has been added to the force, or nothing if the unknown meets no jump or passes
  /// it. If the stage holds a function of u, `slope` is the derivative of u by that.
  template <typename Branch, typename Force>
  std::optional<double> operator()(const Stage &stage, std::size_t row, double t, double u,
                                   const Branch &branch, const Force &force, double slope = 1)
  {
    // An evaluation of the force counts as a step just beyond rounding.
    const double rounding = 1e-14 * std::abs(u) + 1e-200;
    double &next = stage.next[row];
    const double step = stage.is_evaluation() ? 8 * rounding / std::abs(next) : slope * stage.step;
    const double reached =
        u + (stage.is_evaluation() ? step * next : slope * (next - stage.current[row]));
    const double later = t + stage.advance;
    const auto is_own_side = [&, own = branch(t, u)](double v) { return branch(later, v) == own; };
    if (slope == 0 || !std::isfinite(reached) || is_own_side(reached) ||
        !find_threshold(u, reached, rounding, is_own_side))
      return std::nullopt;

    const double overshoot = reached - before_;
    const double jump = force(later, after_) - force(later, before_);
    const double beyond = overshoot + step * jump;
    if (beyond == 0 || overshoot == 0 ||
        (beyond > 0) != (overshoot > 0)) { // a product may underflow
      next = stage.is_evaluation() ? 0 : stage.current[row] + (before_ - u) / slope;
      return -overshoot / step;
    }
    constexpr double near = 1e-3; // of its way in this stage
    if (std::abs(before_ - u) > near * std::abs(overshoot))
      return std::nullopt;
    next += stage.step * jump; // it leaves the threshold, with the force of the side that it enters
    return jump;
  }

  /// The values just before and just after the threshold on which it has last held an unknown.
  [[nodiscard]] std::pair<double, double> sides() const { return {before_, after_}; }

private:
  template <typename IsOwnSide>
  bool find_threshold(double u, double reached, double rounding, const IsOwnSide &is_own_side)
  {
    // Rows often share a threshold, which may lie either way from this one.
    const auto lies_between = [&] {
      return is_own_side(before_) && !is_own_side(after_) &&
             (reached - before_) * (after_ - before_) > 0;
    };
    for (int turn = 0; turn < 2; ++turn) {
      if (lies_between())
        return true;
      std::swap(before_, after_);
    }

    constexpr int most_tries = 70; // halvings or doublings: more than the 53 bits of a real
    before_ = u;
    after_ = reached;
    double distance = std::abs(reached - u) + rounding;
    for (int k = 0; !is_own_side(before_); ++k, distance *= -2) { // the threshold has passed u
      if (k == most_tries)
        return false;
      before_ = u + distance;
    }
    for (int k = 0; k < most_tries && std::nextafter(before_, after_) != after_; ++k) {
      const double middle = before_ + (after_ - before_) / 2;
      (is_own_side(middle) ? before_ : after_) = middle;
    }
    return true;
  }

  /// The two sides of the latest threshold.
  double before_ = NAN;
  double after_ = NAN;
};

} // namespace mrock
