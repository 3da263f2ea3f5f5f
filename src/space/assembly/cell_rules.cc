#include "space/assembly/cell_rules.h"

#include <numeric>

namespace mrock {
namespace {

template <int dim>
const std::vector<ReferencePoint<dim>> &reference_rule(int corners, Coordinates coordinates)
{
  thread_local std::array<std::array<std::vector<ReferencePoint<dim>>, 2>, 9> rules;
  const bool has_weight = coordinates != Coordinates::cartesian;
  auto &rule = rules[corners][has_weight ? 1 : 0];
  if (rule.empty())
    rule = ReferencePoint<dim>::all_of(corners, has_weight);
  return rule;
}

template <int dim>
RulePoint<dim> mapped_point(const ReferencePoint<dim> &reference, const WholeCell<dim> &cell,
                            Coordinates coordinates)
{
  Simplex<dim> tangents{}; // from the origin, along each axis of the reference cell
  double x = 0;
  for (int i = 0; i < cell.count; ++i) {
    x += reference.values[i] * cell.points[i][0];
    for (int d = 0; d < dim; ++d)
      tangents.corners[d + 1] =
          tangents.corners[d + 1] + reference.gradients[i][d] * (cell.points[i] - cell.points[0]);
  }
  const auto [normals, determinant] = tangents.frame();
  RulePoint<dim> point{reference.weight * determinant * swept_measure(coordinates, x),
                       reference.values};
  for (int i = 0; i < cell.count; ++i)
    for (int d = 0; d < dim; ++d)
      point.gradients[i] =
          point.gradients[i] + reference.gradients[i][d] * (1 / determinant) * normals[d + 1];
  return point;
}

/// Those of the simplex that the edges from this corner span. The measure is its determinant.
template <int dim>
RulePoint<dim> gradients_at_corner(const WholeCell<dim> &cell, int q)
{
  const int base = q / 3 * 3;
  const std::array ends = cell.count == 6
                              ? std::array{q, base + (q + 1) % 3, base + (q + 2) % 3, (q + 3) % 6}
                              : std::array{q, q ^ 1, q ^ 2, q ^ 4};
  Simplex<dim> simplex{};
  for (int k = 0; k <= dim; ++k)
    simplex.corners[k] = cell.points[ends[k]];
  const auto [normals, determinant] = simplex.frame();
  RulePoint<dim> point{std::abs(determinant)};
  point.values[q] = 1;
  for (int k = 0; k <= dim && std::isnormal(determinant); ++k)
    point.gradients[ends[k]] = 1 / determinant * normals[k];
  return point;
}

/// Its gradients are shifted to their exact mean, so that a distorted cell holds linear solutions.
template <int dim>
std::vector<RulePoint<dim>> corner_rule(const WholeCell<dim> &cell, const CellMoments<dim> &moments)
{
  std::vector<RulePoint<dim>> rule(cell.count);
  for (int q = 0; q < cell.count; ++q)
    rule[q] = gradients_at_corner(cell, q);

  // A corner that is nearly flat has huge gradients, and counts for less.
  const double flat = 0.2 * std::ranges::max(rule, {}, &RulePoint<dim>::measure).measure;
  double total = 0;
  for (int q = 0; q < cell.count; ++q)
    total += rule[q].measure =
        std::abs(moments.values[q]) * std::pow(std::min(rule[q].measure / flat, 1.0), 2);

  const double volume = std::reduce(moments.values.begin(), moments.values.end());
  for (RulePoint<dim> &point : rule)
    point.measure *= volume / total;
  for (int i = 0; i < cell.count; ++i) {
    Point<dim> missing = moments.gradients[i];
    for (const RulePoint<dim> &point : rule)
      missing = missing - point.measure * point.gradients[i];
    for (RulePoint<dim> &point : rule)
      point.gradients[i] = point.gradients[i] + 1 / volume * missing;
  }
  return rule;
}

double wrong_couplings(const CellMatrix &stiffness, int corners)
{
  double sum = 0;
  for (int i = 0; i < corners; ++i)
    for (int j = 0; j < i; ++j)
      sum += std::max(stiffness[i * corners + j], 0.0);
  return sum;
}

} // namespace

template <int dim>
WholeCell<dim> in_the_order_of_dealii(WholeCell<dim> cell)
{
  for (int k = 2; k + 1 < cell.count && cell.count != dim + 1 && cell.count != 6; k += 4) {
    std::swap(cell.vertices[k], cell.vertices[k + 1]); // deal.II numbers a square line by line
    std::swap(cell.points[k], cell.points[k + 1]);
  }
  return cell;
}

template <int dim>
std::vector<RulePoint<dim>> gauss_rule(const WholeCell<dim> &cell, Coordinates coordinates)
{
  const std::vector<ReferencePoint<dim>> &references = reference_rule<dim>(cell.count, coordinates);
  std::vector<RulePoint<dim>> rule(references.size());
  for (std::size_t q = 0; q < rule.size(); ++q)
    rule[q] = mapped_point(references[q], cell, coordinates);
  return rule;
}

template <int dim>
void blend_with_corner_rule(const WholeCell<dim> &cell, const CellMoments<dim> &moments,
                            std::span<const double> conductivity, CellMatrix &by_gauss)
{
  if (dim == 1 || cell.count < 2 * dim)
    return;
  const CellMatrix by_corners = stiffness_of(corner_rule(cell, moments), cell.count, conductivity);
  const double fault = wrong_couplings(by_corners, cell.count);
  const double share_of_gauss = fault > 1e-10 * std::ranges::max(by_corners)
                                    ? fault / (fault + wrong_couplings(by_gauss, cell.count))
                                    : 0;
  for (std::size_t e = 0; e < by_gauss.size(); ++e)
    by_gauss[e] = std::lerp(by_corners[e], by_gauss[e], share_of_gauss);
}

template WholeCell<1> in_the_order_of_dealii(WholeCell<1>);
template std::vector<RulePoint<1>> gauss_rule(const WholeCell<1> &, Coordinates);
template void blend_with_corner_rule(const WholeCell<1> &, const CellMoments<1> &,
                                     std::span<const double>, CellMatrix &);
template WholeCell<2> in_the_order_of_dealii(WholeCell<2>);
template std::vector<RulePoint<2>> gauss_rule(const WholeCell<2> &, Coordinates);
template void blend_with_corner_rule(const WholeCell<2> &, const CellMoments<2> &,
                                     std::span<const double>, CellMatrix &);
template WholeCell<3> in_the_order_of_dealii(WholeCell<3>);
template std::vector<RulePoint<3>> gauss_rule(const WholeCell<3> &, Coordinates);
template void blend_with_corner_rule(const WholeCell<3> &, const CellMoments<3> &,
                                     std::span<const double>, CellMatrix &);

} // namespace mrock
