#pragma once

#include "base/index.h"
#include "parallel/communicator.h"

namespace mrock {

/// A field over all vertices of a mesh, of which each process holds an equal range of numbers. So
/// it depends on no partition, and passes between any two. A process that is alone holds all of it.
using FieldBlock = std::vector<double>;

/// Connects a list of vertices on each process with the blocks of their mesh. A vertex may be in
/// any number of lists. The constructor, and the functions that take values, are collective.
class VertexMap {
public:
  VertexMap() = default;

  /// The mesh has `all` vertices.
  VertexMap(std::span<const GlobalIndex> numbers, std::size_t all, const Communicator &processes);

  /// Each entry of the block starts as `none`, and `combine(entry, value)` takes in its values.
  template <typename Value, typename Combine>
  [[nodiscard]] std::vector<Value> deposit(std::span<const Value> values, const Value &none,
                                           const Combine &combine) const
  {
    std::vector<Value> block(block_size_, none);
    carry(values, positions_, slots_,
          [&](Index slot, const Value &value) { combine(block[slot], value); });
    return block;
  }

  /// A vertex that has no value, or only NaN, gets NaN.
  [[nodiscard]] FieldBlock deposit(std::span<const double> values) const;

  /// The values of the listed vertices.
  template <typename Value>
  [[nodiscard]] std::vector<Value> fetch(const std::vector<Value> &block) const
  {
    std::vector<Value> values(size_);
    carry(std::span(block), slots_, positions_,
          [&](Index position, const Value &value) { values[position] = value; });
    return values;
  }

private:
  using Lists = std::vector<std::vector<Index>>; ///< one for each process

  template <typename Value>
  void carry(std::span<const Value> values, const Lists &from, const Lists &to,
             const auto &put) const
  {
    std::vector<std::vector<Value>> lists(from.size());
    for (std::size_t rank = 0; rank < from.size(); ++rank) {
      lists[rank].resize(from[rank].size());
      for (std::size_t k = 0; k < from[rank].size(); ++k)
        lists[rank][k] = values[from[rank][k]];
    }
    lists = processes_.exchange(std::move(lists));
    for (std::size_t rank = 0; rank < to.size(); ++rank)
      for (std::size_t k = 0; k < to[rank].size(); ++k)
        put(to[rank][k], lists[rank][k]);
  }

  Communicator processes_;
  std::size_t size_ = 0;
  std::size_t block_size_ = 0;
  Lists positions_ = Lists(1); ///< in this list, of the vertices in each block
  Lists slots_ = Lists(1);     ///< in this block, of the vertices in each list
};

/// Numbers without gaps, in the order of the keys of all processes. Equal keys get the same one.
struct Renumbering {
  std::vector<GlobalIndex> numbers;
  std::size_t all = 0;

  /// The keys are below the `bound`. Collective.
  Renumbering(std::span<const GlobalIndex> keys, GlobalIndex bound, const Communicator &processes);
};

} // namespace mrock
