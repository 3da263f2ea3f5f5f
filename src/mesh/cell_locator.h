#pragma once

#include "mesh/mesh.h"

#include <functional>
#include <optional>

namespace mrock {

/// A point of a cell, by the weight of each corner.
struct CellPoint {
  Index cell = 0;
  std::array<double, 4> weights{};
  double distance = 0; ///< from the point that was sought, if that is outside the mesh
};

/// Finds the cell that holds a point, in logarithmic time. A point just beside the mesh, as on a
/// curved surface that facets cut short, is moved onto it. Nothing, for one that is farther away.
///
/// `lean` is a direction that says which cell is meant where several meet, as on a contact.
using CellLocator =
    std::function<std::optional<CellPoint>(const Point<3> &x, const Point<3> &lean)>;

/// The mesh must outlive the locator.
CellLocator make_locator(const AnyMesh &mesh);

} // namespace mrock
