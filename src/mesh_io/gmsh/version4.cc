#include "mesh_io/gmsh/version4.h"

#include "mesh_io/gmsh/partitions.h"
#include "mesh_io/gmsh/records.h"

#include <fmt/format.h>

#include <set>
#include <span>

namespace mrock::gmsh::version4 {
namespace {

/// Reads a count, and as many integers.
std::vector<int> read_list(Cursor &cursor, std::string_view things)
{
  std::vector<int> list;
  for (std::size_t left = cursor.count(things); left > 0; --left)
    list.push_back(cursor.integer());
  return list;
}

/// Reads the counts of points, curves, surfaces and volumes, and calls read(dimension) for each.
template <typename Read>
void for_each_entity(Cursor &cursor, const Read &read)
{
  std::array<std::size_t, 4> counts{};
  for (std::size_t &count : counts)
    count = cursor.count("entities");
  for (int dimension = 0; dimension <= 3; ++dimension)
    for (std::size_t i = 0; i < counts[dimension]; ++i)
      read(dimension);
  cursor.close_data();
}

/// Reads the end of an entity's record: its box, its groups and the entities that bound it.
Membership finish_entity(Cursor &cursor, int dimension, Contents &contents)
{
  cursor.skip_reals(dimension == 0 ? 3 : 6);
  std::set<int> groups;
  for (const int tag : read_list(cursor, "physical tags"))
    groups.insert(group_number(cursor, tag));
  if (dimension > 0)
    read_list(cursor, "bounding entities");
  if (groups.empty())
    return 0;
  contents.memberships.emplace_back(groups.begin(), groups.end());
  return contents.memberships.size() - 1;
}

/// Reads a section of `things` by read_block(), which returns how many it has read.
template <typename ReadBlock>
void for_each_block(Cursor &cursor, std::string_view things, const ReadBlock &read_block)
{
  const std::size_t blocks = cursor.count("blocks");
  const std::size_t announced = cursor.count(things);
  const Cursor heading = cursor;
  cursor.size(); // the least and the greatest number
  cursor.size();
  std::size_t found = 0;
  for (std::size_t i = 0; i < blocks; ++i)
    found += read_block();
  if (found != announced)
    heading.fail(fmt::format("{} {} are announced, but {} follow", announced, things, found));
  cursor.close_data();
}

} // namespace

void read_entities(Cursor &cursor, Entities &entities, Contents &contents)
{
  auto &without_group = contents.entities_without_group.emplace();
  for_each_entity(cursor, [&](int dimension) {
    const int number = cursor.integer();
    const Membership membership = finish_entity(cursor, dimension, contents);
    entities[{dimension, number}] = membership;
    if (membership == 0)
      without_group[dimension].insert(number);
    contents.has_volumes |= dimension == 3;
  });
}

void read_partitioned_entities(Cursor &cursor, Entities &entities, Contents &contents)
{
  const std::uint64_t partition_count = cursor.size();
  const Cursor heading = cursor;
  for (std::size_t left = cursor.count("ghost entities"); left > 0; --left) {
    cursor.integer(); // its number and its partition
    cursor.integer();
  }

  std::set<int> present;
  for_each_entity(cursor, [&](int dimension) {
    const int number = cursor.integer();
    const int parent_dimension = read_dimension(cursor);
    const int parent = cursor.integer();
    if (const std::vector<int> partitions = read_list(cursor, "partitions"); partitions.size() == 1)
      present.insert(partitions.front());
    // A cut between partitions carries the groups of what it cuts, which have another dimension.
    const Membership membership = finish_entity(cursor, dimension, contents);
    entities[{dimension, number}] = parent_dimension == dimension ? membership : 0;
    if (entities[{dimension, number}] != 0 && contents.entities_without_group)
      (*contents.entities_without_group)[dimension].erase(parent);
  });
  if (partition_count > 1 && present.size() == 1)
    heading.fail(refusal_of_piece(std::to_string(partition_count)));
}

void read_nodes(Cursor &cursor, std::vector<Node> &nodes)
{
  for_each_block(cursor, "nodes", [&] {
    const int dimension = read_dimension(cursor);
    cursor.integer(); // the entity
    const bool parametric = cursor.integer() != 0;
    const std::size_t count = cursor.count("nodes");
    for (std::size_t i = 0; i < count; ++i) {
      Node node{.offset = cursor.begin_record()};
      node.number = cursor.size();
      cursor.end_record();
      nodes.push_back(node);
    }
    for (Node &node : std::span(nodes).last(count)) {
      cursor.begin_record();
      read_position(cursor, node);
      cursor.skip_reals(parametric ? dimension : 0);
      cursor.end_record();
    }
    return count;
  });
}

void read_elements(Cursor &cursor, const Entities &entities, Contents &contents)
{
  for_each_block(cursor, "elements", [&] {
    const int dimension = read_dimension(cursor);
    const auto entity = entities.find({dimension, cursor.integer()}); // meshio may write none
    const Membership membership = entity == entities.end() ? 0 : entity->second;
    const ElementType type = read_element_type(cursor);
    const std::size_t count = cursor.count("elements");
    for (std::size_t i = 0; i < count; ++i) {
      Element element{.offset = cursor.begin_record(), .membership = membership};
      element.number = cursor.size();
      finish_element(cursor, type, element, contents);
    }
    return count;
  });
}

} // namespace mrock::gmsh::version4
