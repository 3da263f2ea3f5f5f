#pragma once

#include "discretization/assembly/dealii_assembler.h"
#include "mesh/whole_cell.h"

/// Quadrature on whole cells, whose corners are in deal.II's order.
namespace mrock {

template <int dim>
WholeCell<dim> in_the_order_of_dealii(WholeCell<dim> cell);

/// The shape functions at a point, and the measure that it stands for.
template <int dim>
struct RulePoint {
  double measure = 0;
  std::array<double, 8> values{};
  std::array<Point<dim>, 8> gradients{};
};

/// The rule that DealIIAssembler takes.
template <int dim>
std::vector<RulePoint<dim>> gauss_rule(const WholeCell<dim> &cell, Coordinates coordinates);

/// Quadrilaterals, prisms and hexahedra have one.
template <int dim>
bool has_corner_rule(const WholeCell<dim> &cell)
{
  return cell.count >= 2 * dim && dim > 1;
}

/// For the stiffness. Gauss's points couple the corners of a flat cell with the wrong sign, and the
/// solution then overshoots by up to a half. With the gradients at the corners, a box has no such
/// coupling, however flat. They are shifted to their exact mean, so that a distorted cell still
/// holds linear solutions.
template <int dim>
std::vector<RulePoint<dim>> corner_rule(const WholeCell<dim> &cell,
                                        const CellMoments<dim> &moments);

} // namespace mrock
