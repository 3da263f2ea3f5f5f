#include "solvers/connected_parts.h"

#include "base/components.h"

namespace mrock {

// Each part is named by the least global number among its rows. A process finds the pieces that it
// can see, and the names then pass through the ghosts until none changes. Names are reals because
// the exchange carries those, and a passive row has an infinite one.
ConnectedParts::ConnectedParts(const EdgeWeights &edges, std::span<const double> mass,
                               const Communicator &processes, const GhostExchange &exchange)
    : processes_(processes)
{
  const std::size_t first = processes.sum_before(mass.size());
  std::vector<double> names(mass.size());
  for (Index row = 0; row < mass.size(); ++row)
    names[row] = mass[row] > 0 ? static_cast<double>(first + row) : HUGE_VAL;
  std::vector<double> with_ghosts;
  exchange.extend(names, with_ghosts);

  DisjointSets sets(with_ghosts.size());
  for (Index row = 0; row < mass.size(); ++row)
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p)
      if (std::isfinite(with_ghosts[edges.columns[p]]))
        sets.join(row, edges.columns[p]);
  const ConnectedComponents pieces = sets.components();

  bool has_changed = true;
  while (has_changed) {
    std::vector<double> least(pieces.count, HUGE_VAL);
    for (Index i = 0; i < with_ghosts.size(); ++i)
      least[pieces.of_node[i]] = std::min(least[pieces.of_node[i]], with_ghosts[i]);
    for (Index row = 0; row < mass.size(); ++row)
      names[row] = least[pieces.of_node[row]];
    const bool is_settled = std::equal(names.begin(), names.end(), with_ghosts.begin());
    has_changed = processes.max(is_settled ? 0 : 1) > 0;
    exchange.extend(names, with_ghosts);
  }

  std::vector<double> roots;
  for (Index row = 0; row < mass.size(); ++row)
    if (names[row] == static_cast<double>(first + row))
      roots.push_back(names[row]);
  roots = processes.joined(std::move(roots));
  count_ = roots.size();
  for (const double name : names)
    parts_.push_back(std::lower_bound(roots.begin(), roots.end(), name) - roots.begin());
}

} // namespace mrock
