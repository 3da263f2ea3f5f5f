#pragma once

#include "base/range.h"

namespace mrock {

/// The least number in a range at which a condition holds, if it holds from there to the upper end
/// and nowhere below. That is found to a rounding of the ends, and the condition holds there.
template <typename Condition>
double first_true(Range range, const Condition &holds)
{
  constexpr int digits = 53;
  for (int k = 0; k < digits && range.low < range.centre() && range.centre() < range.high; ++k)
    (holds(range.centre()) ? range.high : range.low) = range.centre();
  return range.high;
}

} // namespace mrock
