#include "space/domain/fill.h"

#include "algebra/cholesky.h"

namespace mrock {

// The rows are taken in the order of their numbers, so that the partition does not matter.
Fill fill_of(const Domain &domain, const RowFlags &mask)
{
  std::vector<GlobalIndex> numbers;
  for (Index i = 0; i < domain.owned; ++i)
    if (mask[i] != 0)
      numbers.push_back(domain.numbers[i]);
  numbers = domain.processes.joined(std::move(numbers));
  std::sort(numbers.begin(), numbers.end());
  std::vector<std::ptrdiff_t> positions(domain.owned, -1);
  for (Index i = 0; i < domain.owned; ++i)
    if (mask[i] != 0)
      positions[i] =
          std::lower_bound(numbers.begin(), numbers.end(), domain.numbers[i]) - numbers.begin();
  positions = domain.exchange.with_ghosts(std::move(positions));

  std::vector<std::vector<Index>> earlier(numbers.size());
  for (Index c = 0, count = domain.conductors(); c < count; ++c)
    for (const Index i : domain.corners(c))
      if (i < domain.owned && positions[i] >= 0)
        for (const Index j : domain.corners(c))
          if (positions[j] >= 0 && positions[j] < positions[i])
            earlier[static_cast<Index>(positions[i])].push_back(static_cast<Index>(positions[j]));
  const VertexGraph graph(std::move(earlier));
  std::vector<UpperTriangle::Entry> entries;
  for (Index column = 0; column < graph.size(); ++column)
    for (const Index row : graph.of(column))
      entries.push_back({row, column, 1});

  const Cholesky cholesky(UpperTriangle(graph.size(), domain.processes.joined(std::move(entries))));
  return {cholesky.fill(), cholesky.operations()};
}

} // namespace mrock
