#include "base/components.h"

#include <numeric>

namespace mrock {

DisjointSets::DisjointSets(std::size_t nodes) : parents_(nodes), ranks_(nodes, 0)
{
  std::iota(parents_.begin(), parents_.end(), 0);
}

Index DisjointSets::representative(Index node)
{
  while (parents_[node] != node) {
    parents_[node] = parents_[parents_[node]]; // halves the path for later searches
    node = parents_[node];
  }
  return node;
}

// At equal ranks the representative of b stays. That decides which of two welded vertices survives,
// and so the numbering of a mesh with contacts, which checkpoints rely on.
void DisjointSets::join(Index a, Index b)
{
  a = representative(a);
  b = representative(b);
  if (a == b)
    return;
  if (ranks_[a] > ranks_[b]) {
    parents_[b] = a;
    return;
  }
  parents_[a] = b;
  if (ranks_[a] == ranks_[b])
    ++ranks_[b];
}

ConnectedComponents DisjointSets::components()
{
  constexpr Index unnumbered = -1;
  ConnectedComponents result{std::vector(parents_.size(), unnumbered)};
  for (Index node = 0; node < parents_.size(); ++node) {
    Index &number = result.of_node[representative(node)];
    if (number == unnumbered)
      number = result.count++;
    result.of_node[node] = number;
  }
  return result;
}

} // namespace mrock
