#pragma once

#include "mesh/mesh.h"
#include "mesh_io/gmsh/nodes.h"

#include <map>
#include <set>

namespace mrock::gmsh {

/// A position in Contents::memberships.
using Membership = std::uint32_t;

/// A line, a triangle or a tetrahedron, which may be a tile of another element.
struct Element {
  std::uint64_t number = 0;
  std::size_t offset = 0;         ///< in the file
  std::array<Index, 4> corners{}; ///< positions in the NodeTable
  Membership membership = 0;
  bool higher_order = false;
  Tile tile = {};
};

/// Gmsh numbers its entities and its physical groups within each dimension.
using DimensionAndNumber = std::pair<int, int>;

/// The dimension of a group's name in version 2.0, which does not tell it.
inline constexpr int any_dimension = -1;

/// What version 2 tells of partitions, which it numbers from 1.
struct PartitionTags {
  std::array<std::set<int>, 4> owners; ///< of the elements of each dimension; 0 stands for none
  std::set<int> mentioned;             ///< as holding a ghost of an element, or in a group's name
};

/// What a file says, whatever its format.
struct Contents {
  NodeTable nodes;
  std::array<std::vector<Element>, 4> simplices;    ///< by dimension; points are not kept
  std::vector<std::vector<int>> memberships = {{}}; ///< lists of physical groups
  std::map<DimensionAndNumber, std::string> group_names;
  PartitionTags partitions;

  /// By dimension: the entities of the geometry that are in no group. Only version 4 lists them.
  std::optional<std::array<std::set<int>, 4>> entities_without_group;
  bool has_volumes = false; ///< in the geometry, meshed or not
  bool periodic = false;

  [[nodiscard]] bool is_in_group(const Element &element) const
  {
    return !memberships[element.membership].empty();
  }
};

/// Throws InputError.
Contents read_contents(const File &file);

} // namespace mrock::gmsh
