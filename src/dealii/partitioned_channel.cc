#include "parallel/ghost_exchange.h"
#include "parallel/mpi.h"

#include <deal.II/base/partitioner.h>

namespace mrock {
namespace {

class PartitionedChannel final : public GhostChannel {
public:
  PartitionedChannel(const Communicator &processes, Index owned,
                     const std::vector<Index> &ghost_rows)
  {
    const auto size = static_cast<Index>(processes.sum(owned));
    const auto first = static_cast<Index>(processes.sum_before(owned));
    dealii::IndexSet own_set(size);
    dealii::IndexSet ghost_set(size);
    own_set.add_range(first, first + owned);
    std::vector<Index> ascending = ghost_rows;
    std::sort(ascending.begin(), ascending.end());
    ghost_set.add_indices(ascending.begin(), ascending.end());

    partitioner_.reinit(own_set, ghost_set, mpi_communicator(processes));
    for (const Index row : ghost_rows)
      positions_.push_back(partitioner_.global_to_local(row) - owned);
  }

  std::span<const double> ghosts(std::span<const double> owned) override { return fetch(owned); }
  std::span<const float> ghosts(std::span<const float> owned) override { return fetch(owned); }

private:
  template <typename Real>
  using Buffers = std::array<std::vector<Real>, 3>;

  template <typename Real>
  std::span<const Real> fetch(std::span<const Real> owned)
  {
    auto &[outgoing, incoming, ordered] = std::get<Buffers<Real>>(buffers_);
    outgoing.resize(partitioner_.n_import_indices());
    incoming.resize(positions_.size());
    ordered.resize(incoming.size());
    partitioner_.export_to_ghosted_array_start<Real>(
        0, dealii::ArrayView<const Real>(owned.data(), owned.size()),
        dealii::make_array_view(outgoing), dealii::make_array_view(incoming), requests_);
    partitioner_.export_to_ghosted_array_finish<Real>(dealii::make_array_view(incoming), requests_);
    for (std::size_t i = 0; i < ordered.size(); ++i)
      ordered[i] = incoming[positions_[i]];
    return ordered;
  }

  dealii::Utilities::MPI::Partitioner partitioner_;
  std::vector<Index> positions_; ///< of each ghost in the partitioner's ascending order
  std::tuple<Buffers<double>, Buffers<float>> buffers_;
  std::vector<MPI_Request> requests_;
};

std::shared_ptr<GhostChannel> make_channel(const Communicator &processes, Index owned,
                                           const std::vector<Index> &ghost_rows)
{
  return std::make_shared<PartitionedChannel>(processes, owned, ghost_rows);
}

} // namespace

extern "C" const GhostChannels mrock_ghost_channels{make_channel};

} // namespace mrock
