#pragma once

#include "base/range.h"

#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace mrock {

/// The processes that share a piece of work. A function that combines their values is collective:
/// all of them must call it, in the same order. A default object stands for this process alone, and
/// never calls MPI. Copies are cheap. It calls MPI itself, so that a run need not load deal.II for
/// it.
class Communicator {
public:
  /// All processes of the run: this one alone, unless MPI has been started.
  static Communicator world();

  /// Those of an MPI communicator, by the handle that MPI_Comm_c2f gives. It must outlive them.
  static Communicator of_handle(int handle);

  /// Starts MPI for this process alone, unless it runs. That takes a fifth of a second, so a run
  /// with no launcher puts it off until Trilinos needs it.
  static void start_mpi();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] bool is_first() const { return rank_ == 0; }

  /// How many of them share the memory of this one's machine. Collective.
  [[nodiscard]] int count_here() const;

  /// It has a meaning only if there are several processes. See parallel/mpi.h.
  [[nodiscard]] int handle() const { return handle_; }

  [[nodiscard]] bool any(bool local) const { return max(local ? 1 : 0) > 0; }
  [[nodiscard]] bool all(bool local) const { return !any(!local); }
  [[nodiscard]] double min(double local) const { return -max(-local); }
  [[nodiscard]] double sum(double local) const;
  [[nodiscard]] double max(double local) const;
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;

  /// The least range that holds those of all processes.
  [[nodiscard]] Range hull(const Range &local) const;

  /// The sum over the processes before this one.
  [[nodiscard]] std::size_t sum_before(std::size_t local) const;

  /// The text of the first process that has one.
  [[nodiscard]] std::string first_text(std::string local) const;

  /// The values of all processes, in turn.
  template <typename Value>
  [[nodiscard]] std::vector<Value> joined(std::vector<Value> local) const
  {
    static_assert(std::is_trivially_copyable_v<Value>);
    if (count_ == 1)
      return local;
    std::vector<Value> all(static_cast<std::size_t>(sum(static_cast<double>(local.size()))));
    join(local.data(), local.size(), sizeof(Value), all.data());
    return all;
  }

  /// Sends each process its list, and returns the list that each has sent to this one.
  template <typename Value>
  [[nodiscard]] std::vector<std::vector<Value>>
  exchange(std::vector<std::vector<Value>> outgoing) const
  {
    static_assert(std::is_trivially_copyable_v<Value>);
    std::vector<std::vector<Value>> incoming(count_);
    incoming[rank_] = std::exchange(outgoing[rank_], {});
    std::vector<std::span<const std::byte>> sent;
    sent.reserve(count_);
    for (const std::vector<Value> &list : outgoing)
      sent.push_back(std::as_bytes(std::span(list)));
    exchange_bytes(sent, [&](int sender, std::size_t bytes) -> void * {
      incoming[sender].resize(bytes / sizeof(Value));
      return incoming[sender].data();
    });
    return incoming;
  }

  /// Does the work on each process. If it throws InputError on one of them, all processes do.
  void on_each(const std::function<void()> &work) const;

  /// Does it on the first process alone, and throws likewise.
  void on_first(const std::function<void()> &work) const;

  void wait_for_all() const;

private:
  void join(const void *local, std::size_t count, std::size_t bytes_each, void *all) const;
  void exchange_bytes(std::span<const std::span<const std::byte>> outgoing,
                      const std::function<void *(int sender, std::size_t bytes)> &room) const;

  int handle_ = 0;
  int rank_ = 0;
  int count_ = 1;
};

/// Throws InputError on all processes, if one of them has a message.
void throw_if_any(const Communicator &processes, const std::string &local_fault);

} // namespace mrock
