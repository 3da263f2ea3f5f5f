#include "mesh_io/gmsh/version2.h"

#include "mesh_io/gmsh/records.h"

#include <fmt/format.h>

#include <utility>

namespace mrock::gmsh::version2 {
namespace {

/// The membership of the elements of each group.
using Memberships = std::map<int, Membership>;

/// Reads the tags after the entity: a count of partitions, the one that owns the element, and with
/// a minus sign those that hold a ghost of it. Tags in any other form mean something else.
void read_partition_tags(Cursor &cursor, std::size_t count, Shape shape, PartitionTags &partitions)
{
  const bool is_list = count > 0 && std::cmp_equal(cursor.integer(), count - 1);
  int owner = 0;
  for (std::size_t i = 1; i < count; ++i) {
    const int tag = cursor.integer();
    if (is_list && i == 1)
      owner = std::max(tag, 0);
    else if (is_list && tag < 0)
      partitions.mentioned.insert(group_number(cursor, tag));
  }
  partitions.owners[ElementType{.shape = shape, .nodes = 0}.dimension()].insert(owner);
}

/// Zero stands for no group, unless the file names a group 0 of that dimension. A file that names
/// any has -1 for none, so mrock's converters can keep the numbers of other formats.
bool is_no_group(int tag, Shape shape, const Contents &contents)
{
  const auto names_zero = [&](int dimension) {
    return contents.group_names.contains({dimension, 0});
  };
  if (tag == 0)
    return !names_zero(ElementType{.shape = shape, .nodes = 0}.dimension());
  return tag == -1 && std::ranges::any_of(std::array{0, 1, 2, 3}, names_zero);
}

/// The first tag is the physical group. The others tell the entity and the partitions.
Membership read_tags(Cursor &cursor, std::size_t count, Shape shape, Memberships &known,
                     Contents &contents)
{
  const int tag = count > 0 ? cursor.integer() : 0;
  const int group = group_number(cursor, tag);
  if (count > 1)
    cursor.integer(); // the entity
  read_partition_tags(cursor, count > 2 ? count - 2 : 0, shape, contents.partitions);
  if (count == 0 || is_no_group(tag, shape, contents))
    return 0;
  const auto [entry, is_new] = known.try_emplace(group, contents.memberships.size());
  if (is_new)
    contents.memberships.push_back({group});
  return entry->second;
}

void read_text_elements(Cursor &cursor, std::size_t count, Contents &contents)
{
  Memberships known;
  for (std::size_t i = 0; i < count; ++i) {
    Element element{.offset = cursor.begin_record()};
    element.number = cursor.size();
    const ElementType type = read_element_type(cursor);
    element.membership = read_tags(cursor, cursor.count("tags"), type.shape, known, contents);
    finish_element(cursor, type, element, contents);
  }
}

/// Binary elements come in blocks that share their type and their number of tags.
void read_binary_elements(Cursor &cursor, std::size_t count, Contents &contents)
{
  Memberships known;
  for (std::size_t left = count; left > 0;) {
    const ElementType type = read_element_type(cursor);
    const std::size_t block = cursor.count("elements");
    const std::size_t tags = cursor.count("tags");
    if (block > left)
      cursor.fail(fmt::format("the section holds more than the {} elements it announces", count));
    left -= block;
    for (std::size_t i = 0; i < block; ++i) {
      Element element{.offset = cursor.begin_record()};
      element.number = cursor.size();
      element.membership = read_tags(cursor, tags, type.shape, known, contents);
      finish_element(cursor, type, element, contents);
    }
  }
}

} // namespace

void read_nodes(Cursor &cursor, std::vector<Node> &nodes)
{
  const bool parametric = cursor.is_in("ParametricNodes");
  const std::size_t count = cursor.count_on_own_line("nodes");
  for (std::size_t i = 0; i < count; ++i) {
    Node node{.offset = cursor.begin_record()};
    node.number = cursor.size();
    read_position(cursor, node);
    if (parametric) {
      const int dimension = read_dimension(cursor);
      cursor.integer();                                 // the entity
      cursor.skip_reals(dimension < 3 ? dimension : 0); // the place on a curve or a surface
    }
    cursor.end_record();
    nodes.push_back(node);
  }
  cursor.close_data();
}

void read_elements(Cursor &cursor, Contents &contents)
{
  const std::size_t count = cursor.count_on_own_line("elements");
  if (cursor.format().binary)
    read_binary_elements(cursor, count, contents);
  else
    read_text_elements(cursor, count, contents);
  cursor.close_data();
}

} // namespace mrock::gmsh::version2
