#pragma once

#include "base/index.h"
#include "base/range.h"
#include "base/sums.h"

namespace mrock {

/// That of entry(i) for i < n, on this process. It leaves out a NaN.
template <typename Entry>
Range range_of(std::size_t n, const Entry &entry)
{
  std::array<double, 4> lows{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, 4> highs{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for_each_in_turn(n, [&](std::size_t i, std::size_t part) {
    const double value = entry(i);
    lows[part] = value < lows[part] ? value : lows[part];
    highs[part] = value > highs[part] ? value : highs[part];
  });
  return {std::ranges::min(lows), std::ranges::max(highs)};
}

inline Range range_of(std::span<const double> values)
{
  return range_of(values.size(), [&](std::size_t i) { return values[i]; });
}

inline Range finite_range_of(std::span<const double> values)
{
  return range_of(values.size(),
                  [&](std::size_t i) { return std::isfinite(values[i]) ? values[i] : NAN; });
}

/// The rows are distinct.
inline Range range_of(std::span<const double> values, std::span<const Index> rows)
{
  if (rows.size() == values.size())
    return range_of(values);
  return range_of(rows.size(), [&](std::size_t i) { return values[rows[i]]; });
}

} // namespace mrock
