#pragma once

#include "base/index.h"
#include "mesh/box.h"
#include "mesh/simplex.h"

#include <filesystem>
#include <optional>
#include <vector>

namespace mrock {

/// A solution and its mesh, as VTK's XML files hold them. Some points may be in no cell.
struct StoredFrame {
  int dim = 0; ///< of its cells: 1, 2 or 3
  std::vector<Point<3>> points;
  std::vector<Index> corners;               ///< dim + 1 for each cell, all valid
  std::vector<double> u;                    ///< finite, one for each point
  std::vector<double> liquid_fraction;      ///< the point array of that name; empty if none
  std::vector<std::filesystem::path> files; ///< all that were read

  /// Of all values of u in the files, whether they have been kept or not.
  std::size_t values_read = 0;
  std::uint64_t signature = 0;
};

/// Reads a .vtu file, a .pvtu file, or the latest frame of a .pvd file. Pieces are appended, so a
/// point that they share occurs once for each. Of each piece it keeps the cells that lie `near` a
/// box, if one is given. Throws InputError.
StoredFrame read_frame(const std::filesystem::path &path, const std::string &species = {},
                       const std::optional<Box<3>> &near = {});

} // namespace mrock
