#include "parallel/ghost_exchange.h"

#include "parallel/mpi.h"

#include <algorithm>

namespace mrock {

namespace {

/// MPI libraries send a message up to this size at once. A longer one may wait until its sender
/// calls MPI again, which would hold up the receiver for a whole sweep.
constexpr std::size_t longest_eager_message = 4000;

/// The values that go to each neighbour in turn, or come from each.
struct Route {
  std::vector<std::pair<int, std::size_t>> neighbours; ///< with the number of their values
  std::vector<Index> positions;                        ///< among the owned values, or the ghosts

  explicit Route(const std::vector<std::vector<Index>> &by_rank)
  {
    for (int rank = 0; rank < std::ssize(by_rank); ++rank)
      if (const std::vector<Index> &own = by_rank[rank]; !own.empty()) {
        neighbours.emplace_back(rank, own.size());
        positions.insert(positions.end(), own.begin(), own.end());
      }
  }
};

template <typename Real>
struct Buffers {
  std::vector<Real> outgoing, incoming, ghosts;
};

} // namespace

struct GhostExchange::Channel {
  Route out, in;
  Messages messages;
  std::tuple<Buffers<double>, Buffers<float>> buffers = {};
};

GhostExchange::GhostExchange(const Communicator &processes, Index owned,
                             const std::vector<GlobalIndex> &ghost_rows)
{
  if (processes.count() == 1)
    return;
  const auto firsts = processes.joined(std::vector<GlobalIndex>{processes.sum_before(owned)});
  std::vector<std::vector<Index>> wanted(firsts.size());
  std::vector<std::vector<Index>> places(firsts.size());
  for (Index ghost = 0; const GlobalIndex row : ghost_rows) {
    const auto owner = std::ranges::upper_bound(firsts, row) - firsts.begin() - 1;
    wanted[owner].push_back(static_cast<Index>(row - firsts[owner]));
    places[owner].push_back(ghost++);
  }
  Channel channel{Route(processes.exchange(std::move(wanted))), Route(places),
                  Messages(mpi_communicator(processes), longest_eager_message)};
  if (!channel.out.neighbours.empty() || !channel.in.neighbours.empty())
    channel_ = std::make_shared<Channel>(std::move(channel));
}

template <typename Real>
void GhostExchange::start(std::span<const Real> owned) const
{
  if (!channel_)
    return;
  auto &[out, in, messages, buffers] = *channel_;
  auto &[outgoing, incoming, ghosts] = std::get<Buffers<Real>>(buffers);
  incoming.resize(in.positions.size());
  for (std::size_t first = 0; const auto &[rank, count] : in.neighbours) {
    messages.receive(std::as_writable_bytes(std::span(incoming).subspan(first, count)), rank);
    first += count;
  }
  outgoing.resize(out.positions.size());
  std::ranges::transform(out.positions, outgoing.begin(), [&](Index row) { return owned[row]; });
  for (std::size_t first = 0; const auto &[rank, count] : out.neighbours) {
    messages.send(std::as_bytes(std::span(outgoing).subspan(first, count)), rank);
    first += count;
  }
}

template <typename Real>
std::span<const Real> GhostExchange::finish() const
{
  if (!channel_)
    return {};
  channel_->messages.wait();
  auto &[outgoing, incoming, ghosts] = std::get<Buffers<Real>>(channel_->buffers);
  ghosts.resize(incoming.size());
  for (std::size_t k = 0; k < incoming.size(); ++k)
    ghosts[channel_->in.positions[k]] = incoming[k];
  return ghosts;
}

template void GhostExchange::start(std::span<const double>) const;
template void GhostExchange::start(std::span<const float>) const;
template std::span<const double> GhostExchange::finish() const;
template std::span<const float> GhostExchange::finish() const;

void GhostExchange::extend(std::span<const double> owned, std::vector<double> &all) const
{
  const std::span<const double> others = ghosts(owned);
  all.assign(owned.begin(), owned.end());
  all.insert(all.end(), others.begin(), others.end());
}

} // namespace mrock
