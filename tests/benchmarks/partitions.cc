#include "benchmarks/benchmarks.h"

#include <fmt/format.h>

#include <set>

namespace mrock::bench {
namespace {

/// The busiest part of a phase that works on these rows, as JSON.
std::string busiest(const VertexGraph &graph, const std::vector<int> &owners, int parts,
                    const std::vector<bool> &takes_part)
{
  std::vector<std::size_t> rows(parts, 0);
  std::vector<std::set<Index>> ghosts(parts);
  std::vector<std::set<int>> neighbours(parts);
  for (Index row = 0; row < graph.size(); ++row) {
    if (!takes_part[row])
      continue;
    ++rows[owners[row]];
    for (const Index other : graph.of(row))
      if (takes_part[other] && owners[other] != owners[row]) {
        ghosts[owners[row]].insert(other);
        neighbours[owners[row]].insert(owners[other]);
      }
  }
  const auto most = [](const auto &sets) {
    std::size_t size = 0;
    for (const auto &set : sets)
      size = std::max(size, set.size());
    return size;
  };
  return fmt::format(R"({{"all_rows": {}, "rows": {}, "ghosts": {}, "neighbours": {}}})",
                     std::count(takes_part.begin(), takes_part.end(), true),
                     *std::max_element(rows.begin(), rows.end()), most(ghosts), most(neighbours));
}

} // namespace

template <int dim>
void partitions(test::Discretized<dim> &problem)
{
  const VertexGraph graph(problem.mesh());
  const auto expected =
      expected_fast_support(problem.mesh(), problem.problem(), problem.settings.integrator);
  std::vector<bool> in_support(graph.size(), false);
  for (const Index row : problem.system().fast_support())
    in_support[row] = true;
  for (const int parts : {2, 8, 32, 128, 1024}) {
    const std::vector<int> owners = partition(graph, expected, parts);
    fmt::print("{{\"parts\": {}, \"slow\": {}, \"inner\": {}}}\n", parts,
               busiest(graph, owners, parts, std::vector<bool>(graph.size(), true)),
               busiest(graph, owners, parts, in_support));
  }
}

template void partitions(test::Discretized<2> &);
template void partitions(test::Discretized<3> &);

} // namespace mrock::bench
