#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace mrock {

/// While this lives, the kernels that this thread calls share their rows among this many threads.
/// Without it they take one.
///
/// The threads are those of oneTBB, as deal.II's are. Those of OpenMP wait for each other by
/// spinning, and so crawl on a machine that has other work too.
class Threads {
public:
  explicit Threads(unsigned count);
  Threads(const Threads &) = delete;
  Threads &operator=(const Threads &) = delete;
  ~Threads();

  [[nodiscard]] static unsigned count();

  /// The cores that this process may run on.
  [[nodiscard]] static unsigned usable_cores();

  /// OMP_NUM_THREADS, or else all cores, or one if there are several processes.
  [[nodiscard]] static unsigned by_default(int processes);
  static constexpr unsigned most = 1024;

private:
  struct Team;
  std::unique_ptr<Team> team_;
};

/// Calls `work` on ranges that together make [0, size), each on one thread. With `aside`, the
/// calling thread first does that while the others start. Both round as the caller does.
void in_parallel(std::size_t size,
                 const std::function<void(std::size_t first, std::size_t last)> &work,
                 const std::function<void()> &aside = {});

/// The same for work of a few nanoseconds a row, if there is enough to be worth waking the threads.
template <typename Work>
void share_rows(std::size_t size, const Work &work)
{
  constexpr std::size_t fewest_for_threads = 8'000;
  if (size < fewest_for_threads || Threads::count() == 1)
    work(0, size);
  else
    in_parallel(size, work);
}

} // namespace mrock
