#pragma once

#include "base/index.h"
#include "mesh/coordinates.h"
#include "mesh/simplex.h"

#include <vector>

namespace mrock {

/// The outer faces of a whole mesh, as rays meet them. They are lines in a plane mesh.
struct Surface {
  struct Face {
    std::array<GlobalIndex, 3> vertices{}; ///< by their numbers on all processes
    std::array<Point<3>, 3> corners{};
    Point<3> normal{};      ///< outwards, of unit length
    double area = 0;        ///< in the solid that the mesh stands for
    double lumped_area = 0; ///< that of its vertices, which differs in half a quadrilateral
    int group = -1; ///< the boundary of the enclosure that has it; negative if it only shades
  };

  /// The points x with normal . x = offset. The normal points away from the faces that radiate.
  struct Mirror {
    Point<3> normal{};
    double offset = 0;
  };

  int dim = 3;
  Coordinates coordinates = Coordinates::cartesian;
  std::vector<Face> faces = {};
  std::vector<Mirror> mirrors = {};

  [[nodiscard]] Point<3> centre(const Face &face) const
  {
    return 1.0 / dim * (face.corners[0] + face.corners[1] + face.corners[2]);
  }
};

/// Faces that exchange heat as one. Each such patch is connected, and lies in one group.
struct Patches {
  static constexpr Index none = -1;
  std::vector<Index> of_face;
  std::vector<std::vector<Index>> faces;
};

/// Cuts the faces that radiate into about this many patches, which are small and flat. If there are
/// no more faces than that, each is a patch.
Patches cut_into_patches(const Surface &surface, std::size_t count);

} // namespace mrock
