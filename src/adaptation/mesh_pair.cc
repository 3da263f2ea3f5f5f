#include "adaptation/mesh_pair.h"

#include "mesh/interpolation_errors.h"

namespace mrock {

namespace {

/// Where halving leaves more than this share of the error of interpolation, u is not smooth. The
/// error then falls more slowly, and this multiple of the excess is added. It fits a re-entrant
/// corner.
constexpr double smooth_share = 0.3;
constexpr double weight_of_an_excess = 3;
constexpr double mean_of_an_excess = 0.5; ///< over its leaf

template <int dim>
double square_integral(const Mesh<dim> &mesh, std::span<const double> values)
{
  double integral = 0;
  for (const Cell<dim> &cell : mesh.cells) {
    double sum = 0;
    double squares = 0;
    for (const Index vertex : cell.vertices) {
      sum += values[vertex];
      squares += values[vertex] * values[vertex];
    }
    integral += mesh.volume(cell) * (sum * sum + squares);
  }
  return integral / ((dim + 1) * (dim + 2));
}

} // namespace

void MeshError::include(const MeshError &other)
{
  l2 = std::hypot(l2, other.l2);
  for (const auto member :
       {&MeshError::at_vertices, &MeshError::near_vertices, &MeshError::in_leaves}) {
    (this->*member).resize((other.*member).size(), 0.0);
    std::ranges::transform(this->*member, other.*member, (this->*member).begin(), std::ranges::max);
  }
}

std::vector<double> MeshPair::largest_in_leaves(std::span<const double> by_fine_cell) const
{
  std::vector<double> largest(fine_.leaves.size(), 0.0);
  for (Index c = 0; c < by_fine_cell.size(); ++c) {
    double &own = largest[c / fine_.cells_in_a_leaf];
    own = std::max(own, by_fine_cell[c]);
  }
  return largest;
}

MeshError MeshPair::error(std::span<const double> on_coarse, std::span<const double> on_fine,
                          bool of_fine, double gain) const
{
  const double factor = (of_fine ? 1 : gain) / (gain - 1);
  std::vector<double> differences = to_fine_.of(on_coarse);
  std::ranges::transform(differences, on_fine, differences.begin(), [&](double a, double b) {
    return std::isnan(a - b) ? 0 : factor * (a - b);
  });
  MeshError error;
  error.l2 = std::visit([&](const auto &mesh) { return square_integral(mesh, differences); },
                        fine_.share.mesh);
  for (double &difference : differences)
    difference = std::abs(difference);

  std::vector<double> excess = largest_in_leaves(ForestErrors(fine_)(on_fine));
  // A leaf at a boundary sees only half of its own error, so its neighbours count too.
  std::ranges::transform(excess, coarse_.largest_nearby(ForestErrors(coarse_)(on_coarse)),
                         excess.begin(), [](double fine, double coarse) {
                           return weight_of_an_excess * std::max(fine - smooth_share * coarse, 0.0);
                         });
  std::visit(
      [&](const auto &mesh) {
        for (Index c = 0; c < excess.size(); ++c)
          error.l2 += mesh.volume(mesh.cells[c]) * std::pow(mean_of_an_excess * excess[c], 2);
      },
      coarse_.share.mesh);
  error.l2 = std::sqrt(coarse_.processes.sum(error.l2));
  error.in_leaves = largest_in_leaves(largest_in_cells(fine_.share.mesh, differences));
  std::ranges::transform(error.in_leaves, excess, error.in_leaves.begin(), std::plus());
  error.near_vertices = coarse_.largest_at_vertices(error.in_leaves);

  // At the other vertices of the fine mesh, the difference is mostly that of interpolation.
  error.at_vertices = coarse_.largest_at_vertices(excess);
  for (Index i = 0; i < differences.size(); ++i)
    if (to_fine_[i].is_a_vertex())
      error.at_vertices[to_fine_[i].vertices[0]] += differences[i];
  // The largest error between the vertices is seldom met. That at them is, and so needs a margin.
  constexpr double margin = 1.3;
  std::ranges::transform(error.in_leaves, largest_in_cells(coarse_.share.mesh, error.at_vertices),
                         error.in_leaves.begin(), [](double whole, double at_vertices) {
                           return std::max(whole, margin * at_vertices);
                         });
  if (of_fine) {
    error.at_vertices = to_fine_.of(error.at_vertices);
    error.near_vertices = to_fine_.of(error.near_vertices);
  }
  return error;
}

} // namespace mrock
