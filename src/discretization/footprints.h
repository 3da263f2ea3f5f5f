#pragma once

#include "discretization/lumping.h"

/// Finds the cells and faces on which each entry holds. All processes must call each function.
namespace mrock {

/// The footprints of the entries of each kind, which give a formula for each label of the cells.
template <int dim>
std::vector<std::vector<PlacedFormula>>
place_in_cells(const Domain<dim> &domain, const Assembler &assembler,
               const std::vector<std::vector<const Formula *>> &kinds, const Range &run);

/// Those of the conditions that have a value or a flux: in the order of the file, but with `all`
/// last.
template <int dim>
std::vector<std::pair<const BoundarySettings *, Footprint>>
place_on_faces(const Domain<dim> &domain, const Assembler &assembler,
               const Assignments &assignments, const Range &run);

} // namespace mrock
