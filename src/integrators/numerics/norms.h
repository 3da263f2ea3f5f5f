#pragma once

#include "base/sums.h"
#include "integrators/roles.h"

#include <array>
#include <cmath>
#include <limits>

namespace mrock {

/// The largest |entry(i)| for i < n, over all processes. Infinite if one of them is not a number.
template <typename Entry>
double max_norm(const ReductionRole &system, std::size_t n, const Entry &entry)
{
  // A maximum may skip a NaN, but a sum keeps it.
  std::array<double, 4> largest{};
  std::array<double, 4> sums{};
  for_each_in_turn(n, [&](std::size_t i, std::size_t part) {
    const double value = std::abs(entry(i));
    largest[part] = value > largest[part] ? value : largest[part];
    sums[part] += value;
  });
  const bool is_number = !std::isnan(sums[0] + sums[1] + sums[2] + sums[3]);
  return system.max(is_number ? *std::max_element(largest.begin(), largest.end())
                              : std::numeric_limits<double>::infinity());
}

inline double max_norm(const ReductionRole &system, std::span<const double> v)
{
  return max_norm(system, v.size(), [&](std::size_t i) { return v[i]; });
}

/// The sum of entry(i) for i < n with the system's weights, over all processes.
template <typename Entry>
double weighted_sum(const ReductionRole &system, std::size_t n, const Entry &entry)
{
  const auto weights = system.weights();
  if (weights.empty())
    return system.sum(interleaved_sum(n, entry));
  return system.sum(interleaved_sum(n, [&](std::size_t i) { return weights[i] * entry(i); }));
}

/// The Euclidean norm over all processes, safe from overflow and underflow.
inline double two_norm(const ReductionRole &system, std::span<const double> v)
{
  const auto in_units_of = [&](double unit) {
    const auto square = [v, inverse = 1 / unit](std::size_t i) {
      return (v[i] * inverse) * (v[i] * inverse);
    };
    return unit * std::sqrt(system.sum(interleaved_sum(v.size(), square)));
  };
  if (const double plain = in_units_of(1); 1e-140 < plain && plain < 1e140)
    return plain;
  const double largest = max_norm(system, v);
  return largest < std::numeric_limits<double>::min() || std::isinf(largest) ? largest
                                                                             : in_units_of(largest);
}

} // namespace mrock
