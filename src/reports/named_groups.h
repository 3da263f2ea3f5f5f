#pragma once

#include "mesh/mesh.h"

namespace mrock {

/// A group as reports name it, and whether each label is in it.
struct NamedGroup {
  std::string name;
  std::vector<bool> has_label;
};

/// Groups that share a name are one. One with no name, or with the `reserved` one, has its number.
inline std::vector<NamedGroup> named_groups(const Labels &labels, const std::string &reserved)
{
  std::vector<NamedGroup> groups;
  for (std::size_t g = 0; g < labels.groups.size(); ++g) {
    const auto &[number, own_name] = labels.groups[g];
    const std::string name =
        own_name.empty() || own_name == reserved ? std::to_string(number) : own_name;
    auto same = std::ranges::find(groups, name, &NamedGroup::name);
    if (same == groups.end())
      same = groups.insert(same, {name, std::vector(labels.sets.size(), false)});
    for (std::size_t label = 0; label < labels.sets.size(); ++label)
      if (std::ranges::binary_search(labels.sets[label], g))
        same->has_label[label] = true;
  }
  return groups;
}

} // namespace mrock
