#include "distribution/balance.h"

#include "base/value_range.h"
#include "parallel/inquiry.h"

#include <numeric>

namespace mrock {

namespace {

/// With fewer clusters for each part, METIS would balance them badly.
constexpr double clusters_of_a_part = 200;

/// The sweep of a grid is fastest on long pieces of its lines.
constexpr double longest_piece_of_a_line = 512;

/// A wavefront needs whole planes of a grid, so METIS pays this much more for a cut through one.
constexpr Index weight_within_a_plane = 8;

/// The rows of each cluster in turn.
struct Clustering {
  std::vector<Cluster> clusters;
  std::vector<Index> members;
  std::vector<Index> of_row;

  /// A cluster grows breadth first. In a grid, it takes only the row that follows its last.
  Clustering(const VertexGraph &graph, const RowFlags &is_inner, Index largest, bool is_grid)
  {
    constexpr Index none = -1;
    of_row.assign(is_inner.size(), none);
    for (Index seed = 0; seed < of_row.size(); ++seed) {
      if (of_row[seed] != none)
        continue;
      const std::size_t first = members.size();
      members.push_back(seed);
      of_row[seed] = clusters.size();
      for (std::size_t next = first; next < members.size(); ++next)
        for (const Index other : graph.of(members[next]))
          if (other < of_row.size() && of_row[other] == none && is_inner[other] == is_inner[seed] &&
              members.size() - first < largest && (!is_grid || other == members.back() + 1)) {
            members.push_back(other);
            of_row[other] = clusters.size();
          }
      clusters.push_back({static_cast<Index>(members.size() - first), is_inner[seed] != 0});
    }
  }

  /// `names` has the cluster of each vertex, among those of all processes. `planes` has its last
  /// coordinate, if the mesh is a grid.
  [[nodiscard]] std::vector<ClusterTie> ties(const VertexGraph &graph, std::span<const Index> names,
                                             std::span<const double> planes) const
  {
    std::vector<ClusterTie> all;
    std::vector<std::pair<Index, Index>> others; // with the weight of the edge
    for (std::size_t first = 0; const Cluster &cluster : clusters) {
      const Index own = names[members[first]];
      others.clear();
      for (const Index row : std::span(members).subspan(first, cluster.vertices))
        for (const Index other : graph.of(row))
          if (names[other] != own)
            others.emplace_back(names[other], !planes.empty() && planes[other] == planes[row]
                                                  ? weight_within_a_plane
                                                  : 1);
      std::ranges::sort(others);
      for (const auto &[other, weight] : others) {
        if (all.empty() || all.back().from != own || all.back().to != other)
          all.push_back({own, other, 0});
        all.back().edges += weight;
      }
      first += cluster.vertices;
    }
    return all;
  }
};

} // namespace

std::vector<int> balanced_owners(const Domain &domain, const RowFlags &is_inner,
                                 const InnerWork &inner)
{
  const Communicator &processes = domain.processes;
  const double rows = processes.sum(domain.owned);
  const bool is_grid = static_cast<double>(domain.grid_vertices()) > rows / 2;
  const double largest = std::clamp(rows / processes.count() / clusters_of_a_part, 1.0,
                                    is_grid ? longest_piece_of_a_line : 8.0 * processes.count());
  const VertexGraph graph = domain.graph();
  const Clustering own(graph, is_inner, static_cast<Index>(largest), is_grid);

  std::vector<Index> names = own.of_row;
  const auto first = static_cast<Index>(processes.sum_before(own.clusters.size()));
  for (Index &name : names)
    name += first;
  std::vector<std::vector<ClusterTie>> lists(processes.count());
  std::vector<double> planes;
  if (is_grid)
    domain.visit([&](const auto &mesh) {
      for (const auto &point : mesh.points)
        planes.push_back(point.back());
    });
  lists[0] = own.ties(graph, domain.exchange.with_ghosts(std::move(names)), planes);
  std::vector<ClusterTie> ties;
  for (const std::vector<ClusterTie> &list : processes.exchange(std::move(lists)))
    ties.insert(ties.end(), list.begin(), list.end());

  const std::vector<int> of_cluster = inquire(
      processes, own.clusters.size(), [&](std::size_t k) { return own.clusters[k]; },
      [](std::size_t) { return 0; },
      [&](const std::vector<Cluster> &all) {
        return partition(all, std::move(ties), inner, processes.count());
      });
  std::vector<int> owners(domain.owned);
  std::ranges::transform(own.of_row, owners.begin(),
                         [&](Index cluster) { return of_cluster[cluster]; });
  return owners;
}

RowFlags finest_rows(const Domain &domain)
{
  constexpr double least_share = 0.2;
  constexpr double largest_share = 0.7;
  constexpr int levels = 64; // of volume, each half the one before
  std::vector<double> volumes(domain.vertices(), HUGE_VAL);
  domain.visit([&](const auto &mesh) {
    for (const auto &cell : mesh.cells)
      for (const double volume = mesh.simplex(cell).volume(); const Index vertex : cell.vertices)
        volumes[vertex] = std::min(volumes[vertex], volume);
  });
  volumes.resize(domain.owned);
  const double least = domain.processes.min(range_of(volumes).low);
  const auto level_of = [&](double volume) {
    return std::clamp(std::ilogb(1.5 * volume / least), 0, levels - 1);
  };
  std::array<double, levels> rows{};
  for (const double volume : volumes)
    ++rows[level_of(volume)];
  domain.processes.sum(rows);
  std::partial_sum(rows.begin(), rows.end(), rows.begin());
  const auto last = std::ranges::lower_bound(rows, least_share * rows.back()) - rows.begin();

  RowFlags is_fine(domain.owned, 0);
  if (rows[last] <= largest_share * rows.back())
    std::ranges::transform(volumes, is_fine.begin(),
                           [&](double volume) { return level_of(volume) <= last; });
  return is_fine;
}

} // namespace mrock
