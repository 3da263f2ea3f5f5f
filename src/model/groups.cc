#include "model/groups.h"

#include "base/text.h"
#include "mesh/survey.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// The groups with this name; or else in another letter case; or else with this number.
std::vector<std::size_t> find_groups(const Setting<std::string> &wanted,
                                     const std::vector<Group> &groups, const char *kind)
{
  std::array<std::vector<std::size_t>, 3> matches;
  std::vector<std::string> names;
  std::vector<std::string> titles;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const std::string number = std::to_string(groups[g].number);
    const std::array is_match{groups[g].name == wanted.value,
                              fold(groups[g].name) == fold(wanted.value), number == wanted.value};
    for (std::size_t way = 0; way < matches.size(); ++way)
      if (is_match[way])
        matches[way].push_back(g);
    names.push_back(groups[g].name.empty() ? number : groups[g].name);
    titles.push_back(group_title(groups[g]));
  }
  for (const auto &found : matches)
    if (!found.empty())
      return found;

  const std::string problem = fmt::format("the mesh has no {} {}", kind, quote(wanted.value));
  if (groups.empty())
    throw wanted.place.error(problem +
                             ", and no physical groups of this kind at all\nName them in Gmsh. "
                             "Without names, only Equation and Boundary all apply.");
  const std::string guess = suggest(wanted.value, names);
  throw wanted.place.error(fmt::format("{}{}\nIt has: {}.", problem,
                                       guess.ends_with('?') ? "; " + guess : "",
                                       fmt::join(titles, ", ")));
}

} // namespace

std::vector<Label> find_labels(const Setting<std::string> &wanted, const Labels &labels,
                               const char *kind)
{
  const std::vector<std::size_t> groups = find_groups(wanted, labels.groups, kind);
  std::vector<Label> found;
  for (std::size_t label = 0; label < labels.sets.size(); ++label)
    if (const auto &set = labels.sets[label];
        std::find_first_of(set.begin(), set.end(), groups.begin(), groups.end()) != set.end())
      found.push_back(label);
  return found;
}

InputError clash(const Place &later, const Place &earlier, const char *what)
{
  return later.error(fmt::format("some of its {} are claimed by {} too, at {}\nEach takes one "
                                 "condition, so remove one of them, or separate the groups.",
                                 what, earlier.name, earlier.origin.text()));
}

} // namespace mrock
