#pragma once

#include <array>
#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace mrock::test {

struct GmshFormat {
  int version = 2; ///< 2 for 2.2, and 4 for 4.1
  bool binary = false;
  bool swapped = false; ///< the other byte order
  int size_bytes = 8;   ///< in version 2, of a coordinate

  friend std::ostream &operator<<(std::ostream &out, const GmshFormat &format)
  {
    return out << "Version" << format.version << (format.binary ? "Binary" : "Text")
               << (format.swapped ? "Swapped" : "") << (format.size_bytes == 4 ? "Narrow" : "");
  }
};

/// A small mesh, which can be written in any of Gmsh's formats.
struct GmshSample {
  struct Type {
    int number;
    int dimension;
  };
  static constexpr Type point{15, 0}, line{1, 1}, triangle{2, 2}, quadrilateral{3, 2},
      tetrahedron{4, 3};

  struct Node {
    std::uint64_t number;
    std::array<double, 3> position;
  };
  struct Element {
    Type type;
    std::vector<std::uint64_t> nodes;
    std::vector<int> groups;
    std::vector<int> more_tags; ///< in version 2, after the group and the entity
  };
  struct Name {
    int dimension;
    int group;
    std::string name;
  };

  std::vector<Node> nodes;
  std::vector<Element> elements; ///< numbered from 101
  std::vector<Name> names;
  bool parametric = false;

  /// The unit square, cut along the diagonal from node 1 to node 3. Element 101 is the lower edge,
  /// 102 the lower triangle, and 103 the upper one.
  static GmshSample square();

  /// The tetrahedra 101 and 102, on the two sides of the triangle 103 in the plane z = 0.
  static GmshSample bipyramid();

  /// Version 2 lists an element once for each group. Version 4 gives each element its own entity.
  [[nodiscard]] std::string write(const GmshFormat &format = {}) const;
};

} // namespace mrock::test
