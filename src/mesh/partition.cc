#include "mesh/partition.h"

#include "base/components.h"
#include "base/library_lock.h"

#include <metis.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace mrock {
namespace {

/// A graph for METIS. A node is a cluster, or a piece of the support that stays whole.
struct Nodes {
  std::vector<Index> of_cluster;
  std::vector<std::array<double, 2>> work; ///< in the two phases, as a share of that of a part
  std::vector<idx_t> starts, neighbours, edges;

  Nodes(std::span<const Cluster> clusters, std::vector<ClusterTie> ties, const InnerWork &inner,
        int parts)
  {
    DisjointSets pieces(clusters.size());
    for (const ClusterTie &tie : ties)
      if (clusters[tie.from].is_inner && clusters[tie.to].is_inner)
        pieces.join(tie.from, tie.to);
    std::vector<double> work_of_piece(clusters.size(), 0.0);
    for (Index k = 0; const auto &[vertices, is_inner] : clusters)
      work_of_piece[pieces.representative(k++)] += vertices * (is_inner ? 1 + inner.each : 1);
    const double share = std::reduce(work_of_piece.begin(), work_of_piece.end()) / parts;

    // A piece stays whole even a little above the share of a part, as cutting it costs messages in
    // every inner solve.
    constexpr double tolerated_excess = 1.15;
    constexpr Index none = -1;
    std::vector<Index> node_of_piece(clusters.size(), none);
    for (Index k = 0; k < clusters.size(); ++k) {
      const Index piece = pieces.representative(k);
      const double own = clusters[k].vertices / share;
      if (clusters[k].is_inner && inner.is_shareable &&
          work_of_piece[piece] > tolerated_excess * share) {
        of_cluster.push_back(work.size());
        work.push_back({own, own});
        continue;
      }
      if (node_of_piece[piece] == none) {
        node_of_piece[piece] = work.size();
        const double offset = inner.is_offset || !clusters[k].is_inner ? 1 : 1 / (1 + inner.each);
        work.push_back({std::min(offset * work_of_piece[piece] / share, 1.0), 0});
      }
      of_cluster.push_back(node_of_piece[piece]);
    }
    connect(std::move(ties));
  }

  void connect(std::vector<ClusterTie> ties)
  {
    for (ClusterTie &tie : ties)
      tie = {of_cluster[tie.from], of_cluster[tie.to], tie.edges};
    std::erase_if(ties, [](const ClusterTie &tie) { return tie.from == tie.to; });
    const auto ends = [](const ClusterTie &tie) { return GlobalIndex{tie.from} << 32 | tie.to; };
    std::ranges::sort(ties, {}, ends);
    starts.assign(work.size() + 1, 0);
    for (std::size_t k = 0; k < ties.size(); ++k) {
      if (k == 0 || ends(ties[k]) != ends(ties[k - 1])) {
        ++starts[ties[k].from + 1];
        neighbours.push_back(static_cast<idx_t>(ties[k].to));
        edges.push_back(0);
      }
      edges.back() += static_cast<idx_t>(ties[k].edges);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    // METIS sums them in 32 bits.
    const double total = std::accumulate(edges.begin(), edges.end(), 0.0);
    for (idx_t &count : edges)
      count = static_cast<idx_t>(std::ceil(count * std::min(1.0, 5e8 / total)));
  }
};

} // namespace

std::vector<int> partition(std::span<const Cluster> clusters, std::vector<ClusterTie> ties,
                           const InnerWork &inner, int parts)
{
  Nodes nodes(clusters, std::move(ties), inner, parts);

  // METIS complains of parts with next to nothing in them, so a tiny mesh leaves some empty.
  constexpr idx_t fewest_per_part = 8;
  auto size = static_cast<idx_t>(nodes.work.size());
  idx_t count = std::min<idx_t>(parts, size / fewest_per_part);
  std::vector<int> owners(clusters.size(), 0);
  if (count <= 1)
    return owners;

  const auto shared =
      std::ranges::count_if(nodes.work, [](const auto &both) { return both[1] > 0; });
  idx_t constraints = std::min(shared, size - shared) >= 4L * count ? 2 : 1;
  const double unit = 1e8 / parts;
  std::vector<idx_t> weights;
  for (const auto &both : nodes.work)
    for (idx_t phase = 0; phase < constraints; ++phase)
      weights.push_back(static_cast<idx_t>(std::ceil(unit * both[phase])));
  std::array<real_t, 2> imbalance{1.01, 1.02};
  idx_t cut = 0;
  std::vector<idx_t> owner_of_node(size);
  const LibraryLock lock;
  if (METIS_PartGraphKway(&size, &constraints, nodes.starts.data(), nodes.neighbours.data(),
                          weights.data(), nullptr, nodes.edges.data(), &count, nullptr,
                          imbalance.data(), nullptr, &cut, owner_of_node.data()) != METIS_OK)
    throw std::runtime_error("METIS could not partition the mesh");
  for (Index k = 0; k < owners.size(); ++k)
    owners[k] = owner_of_node[nodes.of_cluster[k]];
  return owners;
}

} // namespace mrock
