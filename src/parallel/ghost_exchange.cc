#include "parallel/ghost_exchange.h"

#include "base/dealii_module.h"

namespace mrock {

GhostExchange::GhostExchange(const Communicator &processes, Index owned,
                             const std::vector<Index> &ghost_rows)
{
  if (processes.count() > 1 && processes.any(owned > 0)) // deal.II would divide by the size
    channel_ = from_dealii_module<GhostChannels>().make(processes, owned, ghost_rows);
}

void GhostExchange::extend(std::span<const double> owned, std::vector<double> &all) const
{
  const std::span<const double> others = ghosts(owned);
  all.assign(owned.begin(), owned.end());
  all.insert(all.end(), others.begin(), others.end());
}

} // namespace mrock
