#pragma once

#include "base/index.h"
#include "parallel/communicator.h"

#include <concepts>
#include <memory>

namespace mrock {

/// Fetches the values at the vertices that other processes own. Only neighbours take part. Copies
/// share their buffers.
///
/// deal.II's Partitioner does the same, but Debian's build of it counts in 32 bits, and each
/// process would have to load that library.
class GhostExchange {
public:
  /// For a process that works alone.
  GhostExchange() = default;

  /// `ghost_rows` count the owned values of all processes in turn. Collective.
  GhostExchange(const Communicator &processes, Index owned,
                const std::vector<GlobalIndex> &ghost_rows);

  /// The ghosts, in the order of their rows above. They are valid until the next call.
  template <typename Real>
  [[nodiscard]] std::span<const Real> ghosts(std::span<const Real> owned) const
  {
    start(owned);
    return finish<Real>();
  }

  /// The two halves of ghosts(). The work between them hides the messages, and must not throw.
  template <typename Real>
  void start(std::span<const Real> owned) const;
  template <typename Real>
  [[nodiscard]] std::span<const Real> finish() const;

  /// Sets `all` to the owned values, followed by the ghosts.
  void extend(std::span<const double> owned, std::vector<double> &all) const;

  /// The owned flags or numbers, followed by those of the ghosts.
  template <std::integral Value>
  [[nodiscard]] std::vector<Value> with_ghosts(std::vector<Value> owned) const
  {
    if (!channel_)
      return owned;
    const std::vector<double> sent(owned.begin(), owned.end()); // exact up to 2^53
    for (const double ghost : ghosts<double>(sent))
      owned.push_back(static_cast<Value>(ghost));
    return owned;
  }

private:
  struct Channel;
  std::shared_ptr<Channel> channel_; ///< null if it has no neighbour
};

} // namespace mrock
