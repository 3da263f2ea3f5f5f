#pragma once

#include "integrators/numerics/schedule.h"
#include <cmath>

namespace mrock {

/// The times at which something recurs in a run, such as a frame: the multiples of an interval from
/// its start.
struct RecurringTimes {
  double start = 0;
  double interval = 0;

  /// Of the interval. Times that differ by less are taken to be the same.
  static constexpr double rounding = 1e-7;

  [[nodiscard]] double first_after(double t) const
  {
    double count = std::floor((t - start) / interval + rounding) + 1;
    if (!Schedule::is_before(t, start + count * interval))
      ++count;
    return start + count * interval;
  }

  /// The same, or the end if that comes first or as good as first.
  [[nodiscard]] double first_until(double t, double end) const
  {
    const double next = first_after(t);
    return next < end - rounding * interval ? next : end;
  }
};

} // namespace mrock
