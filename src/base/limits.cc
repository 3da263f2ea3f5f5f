#include "base/limits.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace mrock::limits {

std::size_t memory_bytes()
{
  static const std::size_t bytes = [] {
    auto least = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
      if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        least = std::min<std::size_t>(least, limit.rlim_cur);
    for (const char *file :
         {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
      if (std::size_t cap = 0; std::ifstream(file) >> cap)
        least = std::min(least, cap);
    return least;
  }();
  return bytes;
}

std::string refusal_of_mesh(double cell_count, int dim)
{
  if (!(cell_count <= cells))
    return fmt::format("the mesh would have about {:.2g} cells, and the limit is {:.2g}",
                       cell_count, double{cells});
  const double bytes = cell_count * (dim == 2 ? 300 : 400); // at the peak of the set-up
  if (const auto available = static_cast<double>(memory_bytes()); bytes > available)
    return fmt::format("the mesh would have about {:.2g} cells and need {:.3g} GB of memory, and "
                       "the limit here is {:.3g} GB",
                       cell_count, bytes / 1e9, available / 1e9);
  return {};
}

} // namespace mrock::limits
