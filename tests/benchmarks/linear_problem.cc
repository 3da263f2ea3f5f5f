#include "benchmarks/linear_solvers.h"

#include <map>

namespace mrock::bench {

LinearProblem::LinearProblem(const EdgeWeights &edges, std::span<const double> all_mass,
                             std::span<const double> inverse_mass)
{
  std::vector<int> numbers(edges.rows(), -1);
  for (Index row = 0; row < edges.rows(); ++row)
    if (inverse_mass[row] > 0) {
      numbers[row] = static_cast<int>(rows.size());
      rows.push_back(row);
      mass.push_back(all_mass[row]);
    }
  for (const Index row : rows) {
    std::map<int, double> entries;
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p) {
      entries[numbers[row]] += all_mass[row] * edges.weights[p];
      entries[numbers[edges.columns[p]]] -= all_mass[row] * edges.weights[p];
    }
    entries.erase(-1);
    for (const auto &[column, value] : entries) {
      columns.push_back(column);
      stiffness.push_back(value);
    }
    starts.push_back(static_cast<int>(columns.size()));
  }
}

} // namespace mrock::bench
