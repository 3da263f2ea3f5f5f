#include "benchmarks/benchmarks.h"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <set>

namespace mrock::bench {
namespace {

/// For each part, as JSON: its rows in a phase, their ghosts, and the parts that own those.
std::string shares(const VertexGraph &graph, const std::vector<int> &owners, int parts,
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
  std::vector<std::string> records(parts);
  for (int k = 0; k < parts; ++k)
    records[k] = fmt::format(R"({{"rows": {}, "ghosts": {}, "neighbours": {}}})", rows[k],
                             ghosts[k].size(), neighbours[k].size());
  return fmt::format("[{}]", fmt::join(records, ", "));
}

} // namespace

template <int dim>
void partitions(test::Discretized<dim> &problem)
{
  const VertexGraph graph(problem.mesh());
  const auto expected =
      expected_inner_work(problem.mesh(), problem.problem(), problem.settings.integrator);
  std::vector<bool> in_support(graph.size(), false);
  for (const Index row : problem.system().fast_support())
    in_support[row] = true;
  for (const int parts : {2, 4, 8, 48}) {
    const std::vector<int> owners = partition(graph, expected, parts);
    fmt::print("{{\"inner_work\": {}, \"slow\": {}, \"inner\": {}}}\n", expected.each,
               shares(graph, owners, parts, std::vector<bool>(graph.size(), true)),
               shares(graph, owners, parts, in_support));
  }
}

template void partitions(test::Discretized<2> &);
template void partitions(test::Discretized<3> &);

} // namespace mrock::bench
