#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace mrock {

/// The number of an unknown, a vertex or a cell on one process.
using Index = std::uint32_t;

/// The number of a vertex or an unknown among those of all processes.
using GlobalIndex = std::uint64_t;

/// Sets `result` to the entries of `values` at the given positions.
inline void gather(std::span<const double> values, std::span<const Index> positions,
                   std::vector<double> &result)
{
  result.resize(positions.size());
  for (std::size_t i = 0; i < positions.size(); ++i)
    result[i] = values[positions[i]];
}

} // namespace mrock
