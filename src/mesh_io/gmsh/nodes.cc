#include "mesh_io/gmsh/nodes.h"

#include "mesh/box.h"

#include <fmt/format.h>

#include <numeric>
#include <tuple>

namespace mrock::gmsh {

NodeTable::NodeTable(std::vector<Node> nodes, const File &file)
{
  if (nodes.empty())
    return;
  const auto precedes = [](const Node &a, const Node &b) {
    return std::tie(a.number, a.offset) < std::tie(b.number, b.offset);
  };
  if (!std::is_sorted(nodes.begin(), nodes.end(), precedes))
    std::sort(nodes.begin(), nodes.end(), precedes);

  numbers_.reserve(nodes.size());
  positions_.reserve(nodes.size());
  for (const Node &node : nodes) {
    if (numbers_.empty() || numbers_.back() != node.number) {
      numbers_.push_back(node.number);
      positions_.push_back(node.position);
    } else if (norm(node.position - positions_.back()) >
               coordinate_rounding * norm(node.position)) {
      throw InputError(file.origin(node.offset),
                       fmt::format("node {} is defined twice, at different positions\nIf the file "
                                   "holds several meshes, save one of them alone.",
                                   node.number));
    }
  }

  while (bucket(numbers_.back()) > size())
    ++shift_;
  bucket_starts_.resize(bucket(numbers_.back()) + 2);
  for (const std::uint64_t number : numbers_)
    ++bucket_starts_[bucket(number) + 1];
  std::partial_sum(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin());
}

std::optional<Index> NodeTable::find(std::uint64_t number) const
{
  if (numbers_.empty() || number < numbers_.front() || number > numbers_.back())
    return std::nullopt;
  if (numbers_.back() - numbers_.front() == size() - 1)
    return number - numbers_.front(); // there are no gaps
  const auto found =
      std::lower_bound(numbers_.begin() + bucket_starts_[bucket(number)],
                       numbers_.begin() + bucket_starts_[bucket(number) + 1], number);
  return *found == number ? std::optional<Index>(found - numbers_.begin()) : std::nullopt;
}

} // namespace mrock::gmsh
