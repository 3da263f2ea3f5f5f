#pragma once

#include "mesh/whole_cell.h"
#include "space/assembly/dealii_assembler.h"
#include "space/assembly/direct_assembler.h"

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

template <int dim>
CellMoments<dim> moments_of(const std::vector<RulePoint<dim>> &rule)
{
  CellMoments<dim> moments;
  for (const RulePoint<dim> &point : rule)
    for (std::size_t i = 0; i < point.values.size(); ++i) {
      moments.values[i] += point.measure * point.values[i];
      moments.gradients[i] = moments.gradients[i] + point.measure * point.gradients[i];
    }
  return moments;
}

/// By rows, each as long as the cell has corners.
using CellMatrix = std::array<double, 64>;

template <int dim>
CellMatrix stiffness_of(const std::vector<RulePoint<dim>> &rule, int corners,
                        std::span<const double> conductivity)
{
  CellMatrix matrix{};
  for (const RulePoint<dim> &point : rule)
    for (int i = 0; i < corners; ++i) {
      const Point<dim> flux = times(conductivity, point.measure * point.gradients[i]);
      for (int j = 0; j < corners; ++j)
        matrix[i * corners + j] += dot(flux, point.gradients[j]);
    }
  return matrix;
}

/// Gauss's points couple the corners of a flat cell with the wrong sign, and the solution then
/// overshoots by up to a half. A rule with its points at the corners does that on no box, however
/// flat, but on a skewed cell. So this blends the two stiffnesses, in favour of the one with less
/// of it. Simplices and pyramids stay as they are.
template <int dim>
void blend_with_corner_rule(const WholeCell<dim> &cell, const CellMoments<dim> &moments,
                            std::span<const double> conductivity, CellMatrix &by_gauss);

} // namespace mrock
