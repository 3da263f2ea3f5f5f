#pragma once

#include "base/index.h"
#include "parallel/communicator.h"

#include <concepts>
#include <memory>

namespace mrock {

/// The messages of a GhostExchange among several processes.
class GhostChannel {
public:
  virtual ~GhostChannel() = default;
  virtual std::span<const double> ghosts(std::span<const double> owned) = 0;
  virtual std::span<const float> ghosts(std::span<const float> owned) = 0;
};

/// What the deal.II module offers for that.
struct GhostChannels {
  static constexpr const char *name = "mrock_ghost_channels";
  std::shared_ptr<GhostChannel> (*make)(const Communicator &processes, Index owned,
                                        const std::vector<Index> &ghost_rows);
};

/// Fetches the values at the vertices that other processes own. Only neighbours take part.
class GhostExchange {
public:
  /// For a process that works alone.
  GhostExchange() = default;

  /// `ghost_rows` count the owned values of all processes in turn. All processes must call this.
  GhostExchange(const Communicator &processes, Index owned, const std::vector<Index> &ghost_rows);

  /// The ghosts, in the order of their rows above. They are valid until the next call.
  template <typename Real>
  [[nodiscard]] std::span<const Real> ghosts(std::span<const Real> owned) const
  {
    return channel_ ? channel_->ghosts(owned) : std::span<const Real>();
  }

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
  std::shared_ptr<GhostChannel> channel_;
};

} // namespace mrock
