#pragma once

#include "mesh/mesh.h"

#include <numeric>
#include <span>

namespace mrock::gmsh {

/// Sorts a few vertices, without the branches that make std::sort slow on them.
template <std::size_t n>
std::array<Index, n> ascending(std::array<Index, n> vertices)
{
  for (std::size_t i = 1; i < n; ++i)
    for (std::size_t j = i; j > 0; --j) {
      const Index low = std::min(vertices[j - 1], vertices[j]);
      vertices[j] = std::max(vertices[j - 1], vertices[j]);
      vertices[j - 1] = low;
    }
  return vertices;
}

/// Finds the items that have the same vertices, in any order. The items are 0 to item_count - 1,
/// and vertices_of(item) is an array. Calls visit(items) once for each set of vertices, with its
/// items in ascending order.
///
/// A counting sort by the lowest vertex leaves only short lists to compare. That takes four bytes
/// for each item, a fraction of what a hash table would.
template <typename VerticesOf, typename Visit>
void for_each_match(std::size_t item_count, std::size_t vertex_count, const VerticesOf &vertices_of,
                    const Visit &visit)
{
  const auto lowest = [&](Index item) {
    const auto vertices = vertices_of(item);
    return *std::min_element(vertices.begin(), vertices.end());
  };
  std::vector<Index> starts(vertex_count + 1);
  for (Index item = 0; item < item_count; ++item)
    ++starts[lowest(item)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> items(item_count);
  for (Index item = item_count; item-- > 0;)
    items[--starts[lowest(item)]] = item;

  // The other vertices and then the item, packed so that they compare quickly.
  using Key = std::pair<std::uint64_t, std::uint64_t>;
  const auto key_of = [&](Index item) {
    const auto sorted = ascending(vertices_of(item));
    std::array<std::uint64_t, 3> others{};
    std::copy(sorted.begin() + 1, sorted.end(), others.begin());
    return Key(others[0] << 32 | others[1], others[2] << 32 | item);
  };
  const auto match = [](const Key &a, const Key &b) {
    return a.first == b.first && a.second >> 32 == b.second >> 32;
  };

  std::vector<Key> keys;
  for (std::size_t vertex = 0; vertex < vertex_count; ++vertex) {
    const auto list = std::span(items).subspan(starts[vertex], starts[vertex + 1] - starts[vertex]);
    keys.resize(list.size());
    std::transform(list.begin(), list.end(), keys.begin(), key_of);
    std::sort(keys.begin(), keys.end());
    for (std::size_t begin = 0, end = 0; begin < keys.size(); begin = end) {
      for (; end < keys.size() && match(keys[begin], keys[end]); ++end)
        list[end] = static_cast<Index>(keys[end].second);
      visit(std::span<const Index>(list.subspan(begin, end - begin)));
    }
  }
}

} // namespace mrock::gmsh
