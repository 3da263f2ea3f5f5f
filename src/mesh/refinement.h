#pragma once

#include "base/limits.h"
#include "mesh/cell_id.h"
#include "mesh/other_parts.h"
#include "mesh/periodic.h"

#include <functional>
#include <stdexcept>

/// Refinement that conforms, keeps all labels, and makes only finitely many cell shapes.
///
/// deal.II 9.4 cannot do this. Its local refinement of simplices leaves hanging nodes, whose
/// constraints crash for tetrahedra, and its global refinement degrades tetrahedra at each level.
namespace mrock {

/// Splits every cell into 2^dim at the midpoints of its edges, `levels` times.
template <int dim>
void refine_globally(Mesh<dim> &mesh, unsigned levels, OtherParts *others = nullptr);

/// The largest diameter for a cell with this centre, whose unrefined ancestor has that diameter.
template <int dim>
using SizeRule = std::function<double(const Point<dim> &centre, double original_diameter)>;

/// Thrown with the reason when a rule asks for more than the limits allow.
class RefinementError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Bisects cells until all obey the rule, and as many others as conformity needs. An edge on a
/// periodic side is cut along with its twin. The parts of a mesh get the very cells that the whole
/// would, if each has its vertices in the order of the whole.
template <int dim>
void refine_locally(Mesh<dim> &mesh, const SizeRule<dim> &rule, Twins twins = {},
                    const limits::Load &load = {}, OtherParts *others = nullptr);

/// What a mesh has been refined into.
struct NamedCells {
  std::vector<CellId> ids;    ///< ascending, as the cells now are
  std::vector<Index> origins; ///< of its vertices, among the given ones and then the midpoints
};

/// The same for the cells with certain names. The mesh depends on the names of its cells alone, and
/// not on which of them the rule has asked for.
template <int dim>
NamedCells refine_by_name(Mesh<dim> &mesh, const std::function<bool(const CellId &)> &must_be_cut,
                          Twins twins = {}, OtherParts *others = nullptr);

} // namespace mrock
