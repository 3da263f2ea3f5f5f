#pragma once

#include "discretization/assignments.h"
#include "discretization/domain.h"
#include "discretization/point_set.h"

namespace mrock {

/// A formula at some rows. As a source or a flux, it adds weight times its value to du/dt there.
struct Load {
  Formula formula;
  std::vector<Index> rows; ///< ascending
  std::vector<double> weights;
};

/// All data that are lumped to the vertices. Each cell or face gives an equal share of its measure
/// to each of its corners, and the formula of that cell or face is evaluated at the corner.
struct LumpedData {
  PointSet vertices;
  std::vector<double> mass;         ///< with the capacity
  std::vector<double> inverse_mass; ///< zero in a row with a prescribed value
  std::vector<Load> loads;          ///< sources and fluxes, at the other rows
  std::vector<Load> values;         ///< prescribed; no two share a row
};

/// Throws InputError for a capacity that is not positive.
template <int dim>
LumpedData lump(const Domain<dim> &domain, const Assignments &assignments);

} // namespace mrock
