#include "mesh_io/gmsh/element_type.h"

#include <fmt/format.h>

#include <array>
#include <initializer_list>
#include <utility>

namespace mrock::gmsh {
namespace {

/// By Gmsh's number. An entry without nodes is unknown.
constexpr auto element_types = [] {
  std::array<ElementType, 138> types{};
  const auto add = [&](Shape shape, std::initializer_list<std::pair<int, int>> numbers_and_nodes) {
    for (const auto &[number, nodes] : numbers_and_nodes)
      types[number] = {shape, nodes};
  };
  // clang-format off
  // Orders 1 to 10
  add(Shape::point,         {{15, 1}});
  add(Shape::line,          {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6},
                             {62, 7}, {63, 8}, {64, 9}, {65, 10}, {66, 11}});
  add(Shape::triangle,      {{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21},
                             {42, 28}, {43, 36}, {44, 45}, {45, 55}, {46, 66}});
  add(Shape::tetrahedron,   {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56},
                             {71, 84}, {72, 120}, {73, 165}, {74, 220}, {75, 286}});
  add(Shape::quadrilateral, {{3, 4}, {10, 9}, {36, 16}, {37, 25}, {38, 36},
                             {47, 49}, {48, 64}, {49, 81}, {50, 100}, {51, 121}});
  // Orders 1 to 4, and the incomplete order 2
  add(Shape::hexahedron,    {{5, 8}, {12, 27}, {92, 64}, {93, 125}, {17, 20}});
  add(Shape::prism,         {{6, 6}, {13, 18}, {90, 40}, {91, 75}, {18, 15}});
  add(Shape::pyramid,       {{7, 5}, {14, 14}, {118, 30}, {119, 55}, {19, 13}});
  // Incomplete elements, which have nodes on their edges only
  add(Shape::triangle,      {{20, 9}, {22, 12}, {24, 15}, {52, 18},
                             {53, 21}, {54, 24}, {55, 27}, {56, 30}});
  add(Shape::tetrahedron,   {{137, 16}, {32, 22}, {33, 28}, {79, 34},
                             {80, 40}, {81, 46}, {82, 52}, {83, 58}});
  add(Shape::quadrilateral, {{16, 8}, {39, 12}, {40, 16}, {41, 20}, {57, 24},
                             {58, 28}, {59, 32}, {60, 36}, {61, 40}});
  // clang-format on
  return types;
}();

std::string refusal_of_type(int number)
{
  const auto within = [&](int first, int last) { return first <= number && number <= last; };
  if (within(94, 117) || within(120, 131))
    return "the mesh has hexahedra, prisms or pyramids of a high order\nMesh it with order 1.";
  return fmt::format("the element type {} is unknown", number);
}

} // namespace

ElementType read_element_type(Cursor &cursor)
{
  const int number = cursor.integer();
  if (number < 0 || number >= std::ssize(element_types) || element_types[number].nodes == 0)
    cursor.fail(refusal_of_type(number));
  return element_types[number];
}

} // namespace mrock::gmsh
