#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace mrock {

/// The span of one step.
struct Interval {
  double begin = 0;
  double end = 0;

  [[nodiscard]] double length() const { return end - begin; }

  /// The time at the fraction c. It stays a few roundings inside the interval, so that data which
  /// jump at an end are read on this side of the jump.
  [[nodiscard]] double at(double c) const
  {
    const double scale = std::max(std::abs(begin), std::abs(end));
    const double margin =
        std::min(8 * std::numeric_limits<double>::epsilon() * scale, length() / 4);
    return std::clamp(begin + c * length(), begin + margin, end - margin);
  }
};

} // namespace mrock
