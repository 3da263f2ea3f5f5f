#pragma once

#include "base/index.h"

namespace mrock {

/// The connected components of a graph, numbered from zero in the order of their lowest nodes.
struct ConnectedComponents {
  std::vector<Index> of_node;
  Index count = 0;
};

/// Finds the connected components of a graph by union-find, without storing its edges. Start with
/// each node in a set of its own, call join() for each edge in any order, and then components().
class DisjointSets {
public:
  explicit DisjointSets(std::size_t nodes);

  void join(Index a, Index b);

  /// The node that stands for the set of this one. Which it is depends on the order of the joins.
  [[nodiscard]] Index representative(Index node);

  /// The sets so far. Their numbers do not depend on the order of the joins.
  [[nodiscard]] ConnectedComponents components();

private:
  std::vector<Index> parents_;      ///< a representative is its own parent
  std::vector<std::uint8_t> ranks_; ///< of a representative: a bound on the height of its tree
};

} // namespace mrock
