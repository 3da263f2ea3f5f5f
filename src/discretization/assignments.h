#pragma once

#include "input/settings.h"
#include "mesh/mesh.h"

namespace mrock {

/// Which entry of the settings holds for each label of the mesh. It points into the settings.
struct Assignments {
  std::vector<const Formula *> capacity, source;   ///< by the label of a cell
  std::vector<const TensorFormula *> conductivity; ///< the same
  std::vector<const BoundarySettings *> boundary;  ///< by the label of a face; null if unclaimed
  const BoundarySettings *other_boundaries = nullptr;
  Quadrature quadrature;

  /// Throws InputError for a name that the mesh lacks, and for two entries that claim one place.
  Assignments(const DiffusionSettings &settings, const Labels &regions, const Labels &boundaries);
};

} // namespace mrock
