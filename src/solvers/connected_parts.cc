#include "solvers/connected_parts.h"

#include <boost/pending/disjoint_sets.hpp>

namespace mrock {

// Each part takes the least number among its rows as its name, which passes from process to
// process.
ConnectedParts::ConnectedParts(const EdgeWeights &edges, std::span<const double> mass,
                               const Communicator &processes, const GhostExchange &exchange)
    : processes_(processes)
{
  const std::size_t first = processes.sum_before(mass.size());
  std::vector<double> names(mass.size());
  for (Index row = 0; row < mass.size(); ++row)
    names[row] = mass[row] > 0 ? static_cast<double>(first + row) : HUGE_VAL;
  std::vector<double> all;
  exchange.extend(names, all);
  boost::disjoint_sets_with_storage<> pieces(all.size());
  for (Index row = 0; row < mass.size(); ++row)
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p)
      if (std::isfinite(all[edges.columns[p]]))
        pieces.union_set(row, edges.columns[p]);

  for (bool has_changed = true; has_changed; exchange.extend(names, all)) {
    std::vector<double> least(all.size(), HUGE_VAL);
    for (Index i = 0; i < all.size(); ++i)
      least[pieces.find_set(i)] = std::min(least[pieces.find_set(i)], all[i]);
    for (Index row = 0; row < mass.size(); ++row)
      names[row] = least[pieces.find_set(row)];
    has_changed = processes.max(std::equal(names.begin(), names.end(), all.begin()) ? 0 : 1) > 0;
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
