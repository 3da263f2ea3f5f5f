#include "discretization/ghost_exchange.h"

#include <deal.II/base/partitioner.h>

namespace mrock {

struct GhostExchange::Channel {
  dealii::Utilities::MPI::Partitioner partitioner;
  std::vector<Index> positions; ///< of each ghost in the partitioner's ascending order
  std::vector<double> outgoing, incoming, ghosts;
  std::vector<MPI_Request> requests;
};

GhostExchange::GhostExchange(const Processes &processes, Index owned,
                             const std::vector<Index> &ghost_rows)
{
  const auto size = static_cast<Index>(processes.sum(owned));
  if (processes.count() == 1 || size == 0) // deal.II would divide by that size
    return;
  const auto first = static_cast<Index>(processes.sum_before(owned));
  dealii::IndexSet own_set(size);
  dealii::IndexSet ghost_set(size);
  own_set.add_range(first, first + owned);
  std::vector<Index> ascending = ghost_rows;
  std::sort(ascending.begin(), ascending.end());
  ghost_set.add_indices(ascending.begin(), ascending.end());

  channel_ = std::make_shared<Channel>();
  channel_->partitioner.reinit(own_set, ghost_set, MPI_COMM_WORLD);
  for (const Index row : ghost_rows)
    channel_->positions.push_back(channel_->partitioner.global_to_local(row) - owned);
  channel_->outgoing.resize(channel_->partitioner.n_import_indices());
  channel_->incoming.resize(ghost_rows.size());
  channel_->ghosts.resize(ghost_rows.size());
}

void GhostExchange::start(std::span<const double> owned) const
{
  if (channel_)
    channel_->partitioner.export_to_ghosted_array_start<double>(
        0, dealii::ArrayView<const double>(owned.data(), owned.size()),
        dealii::make_array_view(channel_->outgoing), dealii::make_array_view(channel_->incoming),
        channel_->requests);
}

std::span<const double> GhostExchange::finish() const
{
  if (!channel_)
    return {};
  channel_->partitioner.export_to_ghosted_array_finish<double>(
      dealii::make_array_view(channel_->incoming), channel_->requests);
  for (std::size_t i = 0; i < channel_->ghosts.size(); ++i)
    channel_->ghosts[i] = channel_->incoming[channel_->positions[i]];
  return channel_->ghosts;
}

void GhostExchange::extend(std::span<const double> owned, std::vector<double> &all) const
{
  start(owned);
  all.assign(owned.begin(), owned.end());
  const std::span<const double> ghosts = finish();
  all.insert(all.end(), ghosts.begin(), ghosts.end());
}

} // namespace mrock
