#pragma once

#include "kernels/edge_weights.h"
#include "parallel/ghost_exchange.h"

namespace mrock {

/// The sets of active rows that edges connect, across all processes: the bodies whose heat a solver
/// must conserve one by one. The parts are numbered alike on all processes, in the order of their
/// lowest rows. It keeps no reference to the edges. The constructor and sums() are collective.
class ConnectedParts {
public:
  /// The masses are zero in passive rows, which are in no part.
  ConnectedParts(const EdgeWeights &edges, std::span<const double> mass,
                 const Communicator &processes, const GhostExchange &exchange);

  /// The part of a row. For a passive one it is the last entry of any list of sums.
  [[nodiscard]] Index of(Index row) const { return parts_[row]; }

  /// The sum of entry(row) over each part, and then over the passive rows.
  template <typename Entry>
  [[nodiscard]] std::vector<double> sums(const Entry &entry) const
  {
    std::vector<double> totals(count_ + 1, 0.0);
    for (Index row = 0; row < parts_.size();) { // neighbours mostly share their part
      const Index part = parts_[row];
      double sum = 0;
      for (; row < parts_.size() && parts_[row] == part; ++row)
        sum += entry(row);
      totals[part] += sum;
    }
    processes_.sum(totals);
    return totals;
  }

private:
  Communicator processes_;
  std::vector<Index> parts_;
  Index count_ = 0;
};

} // namespace mrock
