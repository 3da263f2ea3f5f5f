#pragma once

#include <cstdint>

namespace mrock {

/// Stirs a value into a hash. Checkpoints store its results, so it must not change.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value)
{
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 31;
}

} // namespace mrock
