#pragma once

#include "integrators/split_system.h"

#include <array>
#include <cmath>
#include <limits>

namespace mrock {

/// The largest |entry(i)| for i < n, over all processes. Infinite if one of them is not a number.
template <typename Entry>
double max_norm(const SplitSystem &system, std::size_t n, const Entry &entry)
{
  double largest = 0;
  bool is_number = true;
  for (std::size_t i = 0; i < n; ++i) {
    const double value = std::abs(entry(i));
    largest = std::max(largest, value);
    is_number &= !std::isnan(value);
  }
  return system.max(is_number ? largest : std::numeric_limits<double>::infinity());
}

inline double max_norm(const SplitSystem &system, std::span<const double> v)
{
  return max_norm(system, v.size(), [&](std::size_t i) { return v[i]; });
}

/// The sum of entry(i) for i < n on this process, in four parts that do not wait for each other.
template <typename Entry>
double interleaved_sum(std::size_t n, const Entry &entry)
{
  std::array<double, 4> parts{};
  std::size_t i = 0;
  for (; i + 4 <= n; i += 4)
    for (std::size_t k = 0; k < 4; ++k)
      parts[k] += entry(i + k);
  for (; i < n; ++i)
    parts[0] += entry(i);
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

/// The sum of entry(i) for i < n with the system's weights, over all processes.
template <typename Entry>
double weighted_sum(const SplitSystem &system, std::size_t n, const Entry &entry)
{
  const auto weights = system.weights();
  return system.sum(interleaved_sum(
      n, [&](std::size_t i) { return (weights.empty() ? 1 : weights[i]) * entry(i); }));
}

/// The Euclidean norm over all processes, safe from overflow and underflow.
inline double two_norm(const SplitSystem &system, std::span<const double> v)
{
  const double scale = max_norm(system, v);
  if (scale == 0 || std::isinf(scale))
    return scale;
  double sum = 0;
  for (const double value : v)
    sum += (value / scale) * (value / scale);
  return scale * std::sqrt(system.sum(sum));
}

} // namespace mrock
