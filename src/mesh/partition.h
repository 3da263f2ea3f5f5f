#pragma once

#include "base/index.h"

#include <vector>

namespace mrock {

/// The work of the inner solves, which a partition has to balance beside one unit for each vertex.
struct InnerWork {
  double each = 0;          ///< for a vertex of their support
  bool is_shareable = true; ///< whether they gain from more parts, in spite of their messages
  bool is_offset = true;    ///< whether a part that has a whole piece gets fewer other vertices
};

/// Vertices that stay together. They all lie in the support of the inner solves, or none does.
struct Cluster {
  Index vertices = 1;
  bool is_inner = false;
};

/// The edges from one cluster to another.
struct ClusterTie {
  Index from = 0;
  Index to = 0;
  Index edges = 1;
};

/// The part that owns each cluster. Each tie is listed in both directions.
///
/// A connected piece of the support stays whole if one part can take its work, or if it cannot be
/// shared. Its inner solves then send no message, and may run beside the sweeps of the others.
/// The larger pieces are a phase of their own, of which each part gets its share.
///
/// This calls METIS itself, since deal.II's wrapper balances a single weight.
std::vector<int> partition(std::span<const Cluster> clusters, std::vector<ClusterTie> ties,
                           const InnerWork &inner, int parts);

} // namespace mrock
