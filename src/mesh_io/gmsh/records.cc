#include "mesh_io/gmsh/records.h"

#include "base/limits.h"
#include "mesh/whole_cell.h"

#include <fmt/format.h>

#include <limits>

#include <utility>

namespace mrock::gmsh {

void read_position(Cursor &cursor, Node &node)
{
  for (double &coordinate : node.position) {
    coordinate = cursor.real();
    if (!std::isfinite(coordinate))
      cursor.fail(fmt::format("node {} has the coordinate {}, which is not a finite number",
                              node.number, coordinate));
  }
}

int read_dimension(Cursor &cursor)
{
  const int dimension = cursor.integer();
  if (dimension < 0 || dimension > 3)
    cursor.fail(fmt::format("expected a dimension from 0 to 3, but found {}", dimension));
  return dimension;
}

int group_number(const Cursor &cursor, int tag)
{
  if (tag == std::numeric_limits<int>::min())
    cursor.fail(fmt::format("the physical tag {} is out of range", tag));
  return std::abs(tag);
}

namespace {

void add_tiles(const Cursor &cursor, int dimension, const Corners &corners, Element element,
               Contents &contents)
{
  if (corners.has_repetition())
    cursor.fail(
        fmt::format("element {} has the same node at two corners\nSave it as the simpler cell "
                    "that it is, or mesh it again.",
                    element.number));
  std::vector<Point<3>> places;
  for (const Index node : corners)
    places.push_back(contents.nodes.position(node));
  for (bool is_first = true; const std::vector<int> &tile : tiling_of(dimension, places)) {
    std::ranges::transform(tile, element.corners.begin(),
                           [&](int k) { return corners.vertices[k]; });
    element.tile = Tile(corners.count, tile, std::exchange(is_first, false));
    contents.simplices[dimension].push_back(element);
  }
}

} // namespace

void finish_element(Cursor &cursor, ElementType type, Element element, Contents &contents)
{
  Corners corners{.count = type.corners()};
  for (int i = 0; i < type.nodes; ++i) {
    const std::uint64_t number = cursor.size();
    const std::optional<Index> node = contents.nodes.find(number);
    if (!node)
      cursor.fail(fmt::format("element {} uses node {}, which the file does not define",
                              element.number, number));
    if (i < corners.count)
      corners.vertices[i] = *node;
  }
  cursor.end_record();

  const int dimension = type.dimension();
  element.higher_order = type.nodes > corners.count;
  std::copy_n(corners.vertices.begin(), element.corners.size(), element.corners.begin());
  if (corners.count > dimension + 1)
    add_tiles(cursor, dimension, corners, element, contents);
  else if (dimension > 0)
    contents.simplices[dimension].push_back(element);
  if (const std::string refusal =
          limits::refusal_of_mesh(contents.simplices[dimension].size(), dimension);
      !refusal.empty())
    cursor.fail(refusal + "\nUse a coarser mesh.");
}

} // namespace mrock::gmsh
