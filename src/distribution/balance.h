#pragma once

#include "mesh/partition.h"
#include "space/domain/domain.h"

namespace mrock {

/// A new owner for each row, so that the processes have the same work and few ghosts. The flags
/// mark the support of the inner solves. The rows must be in the order of their numbers.
///
/// Each process gathers its rows into small clusters, and the first partitions the graph of those,
/// which is smaller than its own share of the mesh. Of Debian's parallel partitioners, ParMETIS is
/// not free, and PT-Scotch and Zoltan balance a single weight. Collective.
std::vector<int> balanced_owners(const Domain &domain, const RowFlags &is_inner,
                                 const InnerWork &inner);

/// The rows of the smallest cells, if those are much smaller than others. They stand for the fast
/// rows, and for those with narrow data, where it does not pay to find these. Collective.
RowFlags finest_rows(const Domain &domain);

} // namespace mrock
