#include "parallel/vertex_map.h"

#include "base/assertions.h"
#include "parallel/inquiry.h"

#include <algorithm>
#include <cmath>

namespace mrock {

namespace {

std::size_t longest_block(std::size_t all, const Communicator &processes)
{
  return std::max<std::size_t>((all + processes.count() - 1) / processes.count(), 1);
}

} // namespace

VertexMap::VertexMap(std::span<const GlobalIndex> numbers, std::size_t all,
                     const Communicator &processes)
    : processes_(processes), size_(numbers.size()), positions_(processes.count()),
      slots_(processes.count())
{
  const std::size_t longest = longest_block(all, processes);
  block_size_ = std::min(longest, all - std::min(all, longest * processes.rank()));
  for (Index position = 0; const GlobalIndex number : numbers) {
    MROCK_ASSERT(number < all, "the mesh has the vertex");
    positions_[number / longest].push_back(position++);
    slots_[number / longest].push_back(number % longest);
  }
  slots_ = processes.exchange(std::move(slots_));
}

FieldBlock VertexMap::deposit(std::span<const double> values) const
{
  MROCK_ASSERT(values.size() == size_, "each listed vertex has a value");
  return deposit(values, double{NAN},
                 [](double &entry, double value) { entry = std::isnan(value) ? entry : value; });
}

Renumbering::Renumbering(std::span<const GlobalIndex> keys, GlobalIndex bound,
                         const Communicator &processes)
{
  const auto number = [&](std::vector<GlobalIndex> own) {
    std::vector<GlobalIndex> distinct = own;
    std::ranges::sort(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    const GlobalIndex first = processes.sum_before(distinct.size());
    all = static_cast<std::size_t>(processes.sum(static_cast<double>(distinct.size())));
    for (GlobalIndex &key : own)
      key = first + (std::ranges::lower_bound(distinct, key) - distinct.begin());
    return own;
  };
  const std::size_t longest = longest_block(bound, processes);
  numbers = inquire(
      processes, keys.size(), [&](std::size_t k) { return keys[k]; },
      [&](std::size_t k) { return static_cast<int>(keys[k] / longest); }, number);
}

} // namespace mrock
