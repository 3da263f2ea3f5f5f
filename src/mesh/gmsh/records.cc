#include "mesh/gmsh/records.h"

#include "base/limits.h"

#include <fmt/format.h>

#include <limits>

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

void finish_element(Cursor &cursor, ElementType type, Element element, Contents &contents)
{
  for (int i = 0; i < type.nodes; ++i) {
    const std::uint64_t number = cursor.size();
    const std::optional<Index> node = contents.nodes.find(number);
    if (!node)
      cursor.fail(fmt::format("element {} uses node {}, which the file does not define",
                              element.number, number));
    if (i < std::ssize(element.corners))
      element.corners[i] = *node;
  }
  cursor.end_record();

  if (type.shape == Shape::quadrilateral) {
    contents.first_quadrilateral = contents.first_quadrilateral.value_or(element.offset);
    if (contents.is_in_group(element))
      ++contents.quadrilaterals_in_groups;
  } else if (type.shape != Shape::point) {
    const int dimension = static_cast<int>(type.shape);
    std::vector<Element> &simplices = contents.simplices[dimension];
    element.higher_order = type.nodes > dimension + 1;
    simplices.push_back(element);
    if (const std::string refusal = limits::refusal_of_mesh(simplices.size(), dimension);
        !refusal.empty())
      cursor.fail(refusal + "\nUse a coarser mesh.");
  }
}

} // namespace mrock::gmsh
