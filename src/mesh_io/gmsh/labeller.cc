#include "mesh_io/gmsh/labeller.h"

#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>

namespace mrock::gmsh {
namespace {

/// Bounds the memory of the sets, which a small file could otherwise blow up.
constexpr std::size_t most_groups_in_a_set = 1000;

template <typename Value>
void make_set(std::vector<Value> &values)
{
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

} // namespace

Label Labeller::take()
{
  make_set(pending_);
  const auto [entry, is_new] = by_memberships_.try_emplace(pending_);
  if (is_new)
    entry->second = label_of_pending();
  pending_.clear();
  return entry->second;
}

Label Labeller::label_of_pending()
{
  std::vector<int> groups;
  for (const Membership membership : pending_) {
    const std::vector<int> &more = contents_.memberships[membership];
    groups.insert(groups.end(), more.begin(), more.end());
  }
  make_set(groups);
  if (groups.size() > most_groups_in_a_set)
    throw InputError(file_.origin(),
                     fmt::format("an element is in {} physical groups, and the limit is {}",
                                 groups.size(), most_groups_in_a_set));

  const Label label = by_groups_.try_emplace(std::move(groups), by_groups_.size()).first->second;
  if (constexpr Label last = std::numeric_limits<Label>::max(); by_groups_.size() - 1 > last)
    throw InputError(file_.origin(),
                     fmt::format("the physical groups of dimension {} form more than {} different "
                                 "sets\nUse fewer groups.",
                                 dimension_, last));
  return label;
}

std::string Labeller::name_of(int group) const
{
  for (const int dimension : {dimension_, any_dimension})
    if (const auto found = contents_.group_names.find({dimension, group});
        found != contents_.group_names.end())
      return found->second;
  return {};
}

Labels Labeller::finish(std::vector<std::string> &notices) const
{
  std::vector<int> numbers;
  for (const auto &[groups, label] : by_groups_)
    numbers.insert(numbers.end(), groups.begin(), groups.end());
  make_set(numbers);

  Labels labels;
  for (const int number : numbers)
    labels.groups.push_back({number, name_of(number)});
  labels.sets.resize(by_groups_.size());
  for (const auto &[groups, label] : by_groups_)
    for (const int group : groups)
      labels.sets[label].push_back(std::lower_bound(numbers.begin(), numbers.end(), group) -
                                   numbers.begin());

  std::vector<std::string> unused;
  for (const auto &[group, name] : contents_.group_names)
    if (group.first == dimension_ &&
        !std::binary_search(numbers.begin(), numbers.end(), group.second))
      unused.push_back(quote(name));
  if (constexpr std::size_t shown = 10; unused.size() > shown) {
    unused[shown] = fmt::format("and {} more", unused.size() - shown);
    unused.resize(shown + 1);
  }
  if (!unused.empty())
    notices.push_back(
        fmt::format("Physical groups with no cell or face in the mesh are left out: {}.",
                    fmt::join(unused, ", ")));
  return labels;
}

} // namespace mrock::gmsh
