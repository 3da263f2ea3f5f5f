#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace mrock {

/// The span of one step. Its ends count from `origin`, so that a run which starts late on the clock
/// can take steps as short as any other.
struct Interval {
  double begin = 0;
  double end = 0;
  double origin = 0;

  [[nodiscard]] double length() const { return end - begin; }

  /// The first part of it, with this length.
  [[nodiscard]] Interval shortened_to(double length) const
  {
    return {begin, begin + length, origin};
  }

  /// The clock time at the fraction c. It stays a few roundings inside the interval, so that data
  /// which jump at an end are read on this side of the jump.
  [[nodiscard]] double at(double c) const
  {
    if (origin != 0) { // one rounding is long here, and the step may be shorter still
      const double first = std::nextafter(origin + begin, HUGE_VAL);
      const double last = std::nextafter(origin + end, -HUGE_VAL);
      return std::max(first, std::min(origin + (begin + c * length()), last));
    }
    const double scale = std::max(std::abs(begin), std::abs(end));
    const double margin =
        std::min(8 * std::numeric_limits<double>::epsilon() * scale, length() / 4);
    return std::clamp(begin + c * length(), begin + margin, end - margin);
  }
};

} // namespace mrock
