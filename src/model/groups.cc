#include "model/groups.h"

#include "base/text.h"
#include "mesh/survey.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {

GroupIndex::GroupIndex(const Labels &labels, const char *kind) : labels_(labels), kind_(kind)
{
  std::vector<std::array<std::vector<Label> *, 3>> lists; // by group
  lists.reserve(labels.groups.size());
  for (const auto &[number, name] : labels.groups)
    lists.push_back(
        {&by_name_[name], &by_folded_name_[fold(name)], &by_number_[std::to_string(number)]});
  for (std::size_t label = 0; label < labels.sets.size(); ++label)
    for (const std::size_t group : labels.sets[label])
      for (std::vector<Label> *list : lists[group])
        if (list->empty() || list->back() != label)
          list->push_back(label);
}

const std::vector<Label> *GroupIndex::find(const std::string &name) const
{
  for (const auto &[lookup, key] :
       {std::pair(&by_name_, name), std::pair(&by_folded_name_, fold(name)),
        std::pair(&by_number_, name)})
    if (const auto found = lookup->find(key); found != lookup->end())
      return &found->second;
  return nullptr;
}

std::vector<Label> GroupIndex::labels_of(const Setting<std::string> &wanted) const
{
  if (const std::vector<Label> *found = find(wanted.value))
    return *found;
  const std::string problem = fmt::format("the mesh has no {} {}", kind_, quote(wanted.value));
  if (labels_.groups.empty())
    throw wanted.place.error(problem +
                             ", and no physical groups of this kind at all\nName them in Gmsh, or "
                             "give a Material a Where. "
                             "Without names, only Equation and Boundary all apply.");
  std::vector<std::string> names;
  std::vector<std::string> titles;
  for (const Group &group : labels_.groups) {
    names.push_back(group.name.empty() ? std::to_string(group.number) : group.name);
    titles.push_back(group_title(group));
  }
  const std::string guess = suggest(wanted.value, names);
  throw wanted.place.error(fmt::format("{}{}\nIt has: {}.", problem,
                                       guess.ends_with('?') ? "; " + guess : "",
                                       fmt::join(titles, ", ")));
}

InputError clash(const Place &later, const Place &earlier, const char *what)
{
  return later.error(fmt::format("some of its {} are claimed by {} too, at {}\nEach takes one "
                                 "condition, so remove one of them, or separate the groups.",
                                 what, earlier.name, earlier.origin.text()));
}

} // namespace mrock
