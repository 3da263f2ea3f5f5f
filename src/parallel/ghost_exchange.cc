#include "parallel/ghost_exchange.h"

#include "parallel/mpi.h"
#include <deal.II/base/partitioner.h>

namespace mrock {

struct GhostExchange::Channel {
  dealii::Utilities::MPI::Partitioner partitioner;
  std::vector<Index> positions; ///< of each ghost in the partitioner's ascending order
  template <typename Real>
  using Buffers = std::array<std::vector<Real>, 3>;
  std::tuple<Buffers<double>, Buffers<float>> buffers;
  std::vector<MPI_Request> requests;
};

GhostExchange::GhostExchange(const Communicator &processes, Index owned,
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
  channel_->partitioner.reinit(own_set, ghost_set, mpi_communicator(processes));
  for (const Index row : ghost_rows)
    channel_->positions.push_back(channel_->partitioner.global_to_local(row) - owned);
}

template <typename Real>
std::span<const Real> GhostExchange::ghosts(std::span<const Real> owned) const
{
  if (!channel_)
    return {};
  auto &[outgoing, incoming, ordered] = std::get<Channel::Buffers<Real>>(channel_->buffers);
  outgoing.resize(channel_->partitioner.n_import_indices());
  incoming.resize(channel_->positions.size());
  ordered.resize(incoming.size());
  channel_->partitioner.export_to_ghosted_array_start<Real>(
      0, dealii::ArrayView<const Real>(owned.data(), owned.size()),
      dealii::make_array_view(outgoing), dealii::make_array_view(incoming), channel_->requests);
  channel_->partitioner.export_to_ghosted_array_finish<Real>(dealii::make_array_view(incoming),
                                                             channel_->requests);
  for (std::size_t i = 0; i < ordered.size(); ++i)
    ordered[i] = incoming[channel_->positions[i]];
  return ordered;
}

template std::span<const double> GhostExchange::ghosts(std::span<const double>) const;
template std::span<const float> GhostExchange::ghosts(std::span<const float>) const;

void GhostExchange::extend(std::span<const double> owned, std::vector<double> &all) const
{
  const std::span<const double> others = ghosts(owned);
  all.assign(owned.begin(), owned.end());
  all.insert(all.end(), others.begin(), others.end());
}

} // namespace mrock
