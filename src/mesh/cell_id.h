#pragma once

#include "base/index.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

namespace mrock {

/// The name of a cell that bisection can make from a given mesh. It is the same on all processes,
/// and in every mesh that has the cell. In the order of these names the descendants of a cell
/// follow each other, so the cells of all those meshes are intervals on one line.
struct CellId {
  /// The last generation whose cells have names of their own.
  static constexpr unsigned deepest = 63;

  Index root = 0;         ///< its ancestor in the given mesh
  std::uint64_t path = 0; ///< the side of each cut, from the highest bit on
  unsigned generation = 0;

  [[nodiscard]] CellId child(int side) const
  {
    const std::uint64_t bit = generation < deepest ? std::uint64_t{1} << (63 - generation) : 0;
    return {root, side == 0 ? path : path | bit, generation + 1};
  }

  /// The ends of its interval. Both belong to it.
  [[nodiscard]] std::pair<Index, std::uint64_t> first() const { return {root, path}; }
  [[nodiscard]] std::pair<Index, std::uint64_t> last() const
  {
    return {root, path | ~std::uint64_t{0} >> std::min(generation, deepest)};
  }

  /// The first of the sorted cells of a mesh that overlap it, and the end of them.
  [[nodiscard]] std::pair<Index, Index> overlap_with(std::span<const CellId> cells) const
  {
    const auto after = [&](const auto &place) -> Index {
      return std::ranges::upper_bound(cells, place, {}, &CellId::first) - cells.begin();
    };
    return {after(first()) - 1, after(last())};
  }

  bool operator==(const CellId &) const = default;
};

} // namespace mrock
