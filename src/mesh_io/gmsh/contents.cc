#include "mesh_io/gmsh/contents.h"

#include "base/text.h"
#include "mesh_io/gmsh/header.h"
#include "mesh_io/gmsh/records.h"
#include "mesh_io/gmsh/version2.h"
#include "mesh_io/gmsh/version4.h"

#include <fmt/format.h>

namespace mrock::gmsh {
namespace {

/// Each line is `dimension number "name"`, or in version 2.0 `number "name"`.
void read_group_names(Cursor &cursor, Contents &contents)
{
  for (std::size_t left = cursor.count_on_own_line("names"); left > 0; --left) {
    int dimension = any_dimension;
    int tag = cursor.text_integer();
    if (Cursor ahead = cursor; !ahead.word().starts_with('"')) {
      dimension = tag;
      tag = cursor.text_integer();
    }
    std::string_view name = trim(cursor.rest_of_line());
    if (name.starts_with('"')) {
      name.remove_prefix(1);
      name = name.substr(0, name.rfind('"'));
    }
    contents.group_names[{dimension, group_number(cursor, tag)}] = as_utf8(name);
  }
  cursor.close_section();
}

/// Gmsh may write this section with no links in it.
bool read_whether_periodic(Cursor &cursor)
{
  const bool is_text = cursor.format().version == 2;
  const bool periodic = (is_text ? cursor.count_on_own_line("links") : cursor.count("links")) > 0;
  cursor.skip_section();
  return periodic;
}

} // namespace

Contents read_contents(const File &file)
{
  Contents contents;
  std::vector<Node> nodes;
  version4::Entities entities;
  std::vector<Cursor> element_sections; // read last, since they refer to the other sections
  std::set<std::string_view> element_texts;

  // Each view that Gmsh appends to a file repeats the mesh, from $MeshFormat on.
  for (Cursor cursor(file); cursor.open_section();) {
    const bool is_version4 = cursor.format().version == 4;
    if (cursor.is_in("MeshFormat")) {
      cursor.set_format(read_format_section(cursor));
    } else if (cursor.is_in("PhysicalNames")) {
      read_group_names(cursor, contents);
    } else if (is_version4 && cursor.is_in("Entities")) {
      version4::read_entities(cursor, entities, contents);
    } else if (is_version4 && cursor.is_in("PartitionedEntities")) {
      version4::read_partitioned_entities(cursor, entities, contents);
    } else if (is_version4 && cursor.is_in("Nodes")) {
      version4::read_nodes(cursor, nodes);
    } else if (!is_version4 && (cursor.is_in("Nodes") || cursor.is_in("ParametricNodes"))) {
      version2::read_nodes(cursor, nodes);
    } else if (cursor.is_in("Periodic")) {
      contents.periodic |= read_whether_periodic(cursor);
    } else if (cursor.is_in("Elements")) {
      if (const Cursor start = cursor; element_texts.insert(cursor.skip_section()).second)
        element_sections.push_back(start);
    } else {
      cursor.skip_section();
    }
  }
  if (nodes.empty() || element_sections.empty())
    throw InputError(file.origin(),
                     fmt::format("the file has no {}: it is cut off, or was saved before meshing\n"
                                 "Mesh the geometry with gmsh -2 or gmsh -3.",
                                 nodes.empty() ? "nodes" : "elements"));

  contents.nodes = NodeTable(std::move(nodes), file);
  for (Cursor &cursor : element_sections)
    if (cursor.format().version == 4)
      version4::read_elements(cursor, entities, contents);
    else
      version2::read_elements(cursor, contents);
  return contents;
}

} // namespace mrock::gmsh
