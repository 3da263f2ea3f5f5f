#include "mesh_io/gmsh/partitions.h"

#include <fmt/format.h>

#include <charconv>

namespace mrock::gmsh {
namespace {

/// What a name such as _part{1,2}_physical{4}_dim{1} says. A cut has several partitions.
struct Share {
  std::vector<int> partitions;
  int group = 0; ///< 0 for none
};

/// Takes `opening`, a list of numbers and a brace from the front of the text. Drops their signs.
std::vector<int> take_list(std::string_view &text, std::string_view opening)
{
  std::vector<int> list;
  for (std::string_view before = opening; text.starts_with(before); before = ",") {
    text.remove_prefix(before.size());
    text.remove_prefix(text.starts_with('-') ? 1 : 0);
    int number = -1;
    text.remove_prefix(std::from_chars(text.begin(), text.end(), number).ptr - text.begin());
    if (number < 0)
      return {};
    list.push_back(number);
  }
  if (!text.starts_with('}'))
    return {};
  text.remove_prefix(1);
  return list;
}

std::optional<Share> parse_share(std::string_view name)
{
  const std::vector<int> partitions = take_list(name, "_part{");
  const std::vector<int> groups = take_list(name, "_physical{");
  if (partitions.empty() || groups.size() != 1 || !name.starts_with("_dim{"))
    return std::nullopt;
  return Share{partitions, groups.front()};
}

/// Replaces the groups of the elements by others, where 0 stands for none.
void replace_groups(std::vector<Element> &elements, const std::map<int, int> &replacements,
                    std::vector<std::vector<int>> &memberships)
{
  std::map<Membership, Membership> known; // elements of other dimensions may keep the old ones
  for (Element &element : elements) {
    const auto [entry, is_new] = known.try_emplace(element.membership, memberships.size());
    if (is_new) {
      std::vector<int> groups;
      for (const int group : memberships[element.membership])
        if (const auto found = replacements.find(group); found == replacements.end())
          groups.push_back(group);
        else if (found->second != 0)
          groups.push_back(found->second);
      memberships.push_back(std::move(groups));
    }
    element.membership = entry->second;
  }
}

bool names_an_absent_group(const Contents &contents)
{
  std::set<int> present;
  for (const std::vector<int> &groups : contents.memberships)
    present.insert(groups.begin(), groups.end());
  return std::any_of(contents.group_names.begin(), contents.group_names.end(),
                     [&](const auto &entry) { return !present.contains(entry.first.second); });
}

} // namespace

void restore_groups(Contents &contents)
{
  for (int dimension = 0; dimension <= 3; ++dimension) {
    std::map<int, int> replacements;
    for (const auto &[group, name] : contents.group_names)
      if (const auto share = parse_share(name); share && group.first == dimension) {
        replacements[group.second] = share->partitions.size() == 1 ? share->group : 0;
        contents.partitions.mentioned.insert(share->partitions.begin(), share->partitions.end());
      }
    for (const auto &[share, group] : replacements)
      contents.group_names.erase({dimension, share});
    if (!replacements.empty())
      replace_groups(contents.simplices[dimension], replacements, contents.memberships);
  }
}

void check_whole(const File &file, const Contents &contents, int dim,
                 std::vector<std::string> &notices)
{
  const std::set<int> &owners = contents.partitions.owners[dim];
  if (owners.size() != 1 || owners.contains(0))
    return;
  const int partition = *owners.begin();
  const std::set<int> &mentioned = contents.partitions.mentioned;
  const bool mentions_another = mentioned.size() > mentioned.count(partition);

  // Version 2 does not count its partitions, and other programs put a whole mesh into one. But a
  // piece keeps the node numbers and the names of the whole, and Gmsh numbers its file.
  const bool lacks_nodes = contents.nodes.largest_number() > contents.nodes.size();
  const bool looks_split = partition > 1 || names_an_absent_group(contents) ||
                           file.name.ends_with(fmt::format("_{}.msh", partition));
  if (mentions_another || (lacks_nodes && looks_split))
    throw InputError(file.origin(), refusal_of_piece("several"));
  if (lacks_nodes)
    notices.emplace_back("All cells are in one partition, and the node numbers have gaps. If this "
                         "is only a piece of a mesh, export the whole, without -part_split.");
}

std::string refusal_of_piece(std::string_view how_many)
{
  return fmt::format("the file holds only one of {} partitions\n"
                     "Export the whole mesh to one file, without -part_split.",
                     how_many);
}

} // namespace mrock::gmsh
