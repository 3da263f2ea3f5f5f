#pragma once

#include "kernels/threads.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace mrock {

/// The largest |value| that is a number.
inline double largest_magnitude(std::span<const double> values)
{
  std::array<double, 8> largest{};
  std::size_t i = 0;
  for (; i + largest.size() <= values.size(); i += largest.size())
    for (std::size_t k = 0; k < largest.size(); ++k)
      largest[k] = std::max(largest[k], std::abs(values[i + k]));
  for (; i < values.size(); ++i)
    largest[0] = std::max(largest[0], std::abs(values[i]));
  return *std::max_element(largest.begin(), largest.end());
}

/// Sets `to` to `factor` times `from`, which may have another precision.
template <typename From, typename To>
void scale(std::span<const From> from, double factor, std::span<To> to)
{
  for (std::size_t i = 0; i < from.size(); ++i)
    to[i] = static_cast<To>(factor * from[i]);
}

} // namespace mrock
