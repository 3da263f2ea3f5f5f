#include "kernels/threads.h"

#include "base/assertions.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <optional>
#include <vector>

namespace mrock {
namespace {

thread_local unsigned thread_count = 1;

/// A thread's share of the work, in chunks. It takes them from the front, so that they are the same
/// each time and stay in its cache. Those who are done help from the back.
struct alignas(64) Share {
  static constexpr int chunks = 16;
  std::atomic<int> left = chunks, front = 0, back = chunks;
};

} // namespace

struct Threads::Team {
  unsigned count_before;
  std::optional<tbb::global_control> limit = {}; ///< which holds for the whole process
};

Threads::Threads(unsigned count) : team_(new Team{thread_count})
{
  MROCK_ASSERT(count > 0, "there is a thread");
  if (count > usable_cores())
    team_->limit.emplace(tbb::global_control::max_allowed_parallelism, count);
  thread_count = count;
}

Threads::~Threads()
{
  thread_count = team_->count_before;
}

unsigned Threads::count()
{
  return thread_count;
}

unsigned Threads::usable_cores()
{
  return tbb::info::default_concurrency();
}

unsigned Threads::by_default(int processes)
{
  const char *const text = std::getenv("OMP_NUM_THREADS");
  if (const long count = text != nullptr ? std::strtol(text, nullptr, 10) : 0; count > 0)
    return std::min<long>(count, most);
  return processes > 1 ? 1 : usable_cores();
}

void in_parallel(std::size_t size, const std::function<void(std::size_t, std::size_t)> &work,
                 const std::function<void()> &aside)
{
  const std::size_t threads = std::clamp<std::size_t>(size, 1, thread_count);
  if (threads == 1) {
    if (aside)
      aside();
    if (size > 0)
      work(0, size);
    return;
  }

  std::vector<Share> shares(threads);
  const auto take_part = [&](std::size_t own) {
    for (std::size_t k = 0; k < threads; ++k) {
      const std::size_t owner = (own + k) % threads;
      Share &share = shares[owner];
      while (share.left-- > 0) {
        const std::size_t chunk = owner * Share::chunks + (k == 0 ? share.front++ : --share.back);
        const std::size_t first = size * chunk / (threads * Share::chunks);
        const std::size_t last = size * (chunk + 1) / (threads * Share::chunks);
        if (first < last)
          work(first, last);
      }
    }
  };
  tbb::task_group_context context(tbb::task_group_context::isolated,
                                  tbb::task_group_context::fp_settings);
  tbb::task_group group(context);
  for (std::size_t thread = 1; thread < threads; ++thread)
    group.run([&, thread] { take_part(thread); });
  group.run_and_wait([&] {
    if (aside)
      aside();
    take_part(0);
  });
}

} // namespace mrock
