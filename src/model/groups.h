#pragma once

#include "mesh/mesh.h"
#include "model/model.h"

#include <unordered_map>

namespace mrock {

/// Finds the groups that entries name, in a time that does not grow with their number. It refers to
/// the labels. `kind` is what messages call a group.
class GroupIndex {
public:
  GroupIndex(const Labels &labels, const char *kind);

  /// Whether a group has this name, in any letter case, or this number.
  [[nodiscard]] bool contains(const std::string &name) const { return find(name) != nullptr; }

  /// The labels whose sets hold the group, in ascending order. Throws InputError if there is no
  /// such group.
  [[nodiscard]] std::vector<Label> labels_of(const Setting<std::string> &wanted) const;

private:
  using Lookup = std::unordered_map<std::string, std::vector<Label>>;

  /// Those of the groups with this name; or else in another letter case; or else with this number.
  [[nodiscard]] const std::vector<Label> *find(const std::string &name) const;

  const Labels &labels_;
  const char *kind_;
  Lookup by_name_, by_folded_name_, by_number_;
};

/// For two entries that claim the same cells or faces, which `what` names.
InputError clash(const Place &later, const Place &earlier, const char *what);

} // namespace mrock
