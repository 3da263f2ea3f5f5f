#include "base/limits.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>

namespace mrock::limits {

std::size_t control_group_bytes(const std::filesystem::path &root)
{
  std::size_t least = SIZE_MAX;
  const auto descend = [&](std::filesystem::path folder, const char *file,
                           const std::filesystem::path &group) {
    for (const std::filesystem::path &step : "." / group.relative_path()) {
      folder /= step;
      if (std::size_t cap = 0; std::ifstream(folder / file) >> cap)
        least = std::min(least, cap);
    }
  };
  std::string unified; // the lines are "0::/group", or in version 1 "4:memory:/group"
  std::string separate;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
    if (line.starts_with("0::"))
      unified = line.substr(3);
    else if (const std::size_t start = line.find(":memory:"); start != std::string::npos)
      separate = line.substr(start + 8);
  descend(root / "sys/fs/cgroup", "memory.max", unified);
  descend(root / "sys/fs/cgroup/memory", "memory.limit_in_bytes", separate);
  return least;
}

std::size_t memory_bytes()
{
  static const std::size_t bytes = [] {
    auto least = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
      if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        least = std::min<std::size_t>(least, limit.rlim_cur);
    return std::min(least, control_group_bytes("/"));
  }();
  return bytes;
}

namespace {

/// At the peak of the set-up.
double bytes_of_a_cell(int dim, const Load &load)
{
  const double further_unknowns = static_cast<double>(load.species - 1) / (dim == 3 ? 6 : dim);
  return ((dim == 2 ? 300 : 400) + further_unknowns * 200) * load.parts_here / load.parts;
}

} // namespace

double most_cells(int dim, const Load &load)
{
  return std::min(double{cells} * load.parts,
                  static_cast<double>(memory_bytes()) / bytes_of_a_cell(dim, load));
}

std::string refusal_of_mesh(double cell_count, int dim, const Load &load)
{
  if (const double most = double{cells} * load.parts; !(cell_count <= most))
    return fmt::format("the mesh would have about {:.2g} cells, and the limit is {:.2g}",
                       cell_count, most);
  const double bytes = cell_count * bytes_of_a_cell(dim, load);
  if (const auto available = static_cast<double>(memory_bytes()); bytes > available)
    return fmt::format("the mesh would have about {:.2g} cells and need {:.3g} GB of memory{}, and "
                       "the limit here is {:.3g} GB",
                       cell_count, bytes / 1e9,
                       load.species > 1 ? fmt::format(" for {} species", load.species) : "",
                       available / 1e9);
  return {};
}

} // namespace mrock::limits
