#pragma once

#include <array>
#include <cstddef>

namespace mrock {

/// Deals the indices below n out to four parts of a reduction, which do not wait for each other.
/// Only inlining lets the compiler keep those parts in registers.
template <typename Visit>
[[gnu::always_inline]] inline void for_each_in_turn(std::size_t n, const Visit &visit)
{
  std::size_t i = 0;
  for (; i + 4 <= n; i += 4)
    for (std::size_t part = 0; part < 4; ++part)
      visit(i + part, part);
  for (; i < n; ++i)
    visit(i, 0);
}

/// The sum of entry(i) for i < n on this process.
template <typename Entry>
double interleaved_sum(std::size_t n, const Entry &entry)
{
  std::array<double, 4> parts{};
  for_each_in_turn(n, [&](std::size_t i, std::size_t part) { parts[part] += entry(i); });
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

} // namespace mrock
