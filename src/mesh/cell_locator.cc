#include "mesh/cell_locator.h"

#include "mesh/box_tree.h"

#include <memory>
#include <numeric>

namespace mrock {
namespace {

constexpr double reach_of_a_cell = 0.15; // beyond itself, as a share of its diameter

template <int dim>
Point<dim> first_coordinates(const Point<3> &x)
{
  Point<dim> point{};
  std::copy_n(x.begin(), dim, point.begin());
  return point;
}

/// The point of the cell that stands for x.
template <int dim>
CellPoint nearby_point(const Simplex<dim> &simplex, Index cell, const Point<dim> &x)
{
  CellPoint point{cell};
  const auto weights = simplex.barycentric(x);
  std::transform(weights.begin(), weights.end(), point.weights.begin(),
                 [](double weight) { return weight > 1e-11 ? weight : 0; });
  const double sum = std::reduce(point.weights.begin(), point.weights.end());
  Point<dim> offset{};
  for (int i = 0; i <= dim; ++i)
    offset = offset + (point.weights[i] /= sum) * (simplex.corners[i] - x);
  point.distance = norm(offset) > 1e-8 * simplex.diameter() ? norm(offset) : 0;
  return point;
}

template <int dim>
CellLocator locator_of(const Mesh<dim> &mesh)
{
  std::vector<typename BoxTree<dim>::Item> items;
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    const Simplex<dim> simplex = mesh.simplex(mesh.cells[c]);
    items.push_back(
        {Box<dim>::around(simplex.corners).widened(reach_of_a_cell * simplex.diameter()), 0, c});
  }
  if (items.empty())
    return [](const Point<3> &, const Point<3> &) { return std::nullopt; };

  const auto tree = std::make_shared<const BoxTree<dim>>(std::move(items));
  return [&mesh, tree](const Point<3> &place, const Point<3> &lean) {
    const Point<dim> x = first_coordinates<dim>(place);
    std::optional<CellPoint> best;
    double best_depth = 0;
    tree->search({x, x}, 1, [&](Index c) {
      const Simplex<dim> simplex = mesh.simplex(mesh.cells[c]);
      const CellPoint point = nearby_point(simplex, c, x);
      const double depth = std::ranges::min(simplex.barycentric(x + first_coordinates<dim>(lean)));
      if (point.distance <= reach_of_a_cell * simplex.diameter() &&
          (!best || std::pair(point.distance, -depth) < std::pair(best->distance, -best_depth))) {
        best = point;
        best_depth = depth;
      }
    });
    return best;
  };
}

} // namespace

CellLocator make_locator(const AnyMesh &mesh)
{
  return std::visit([](const auto &own) { return locator_of(own); }, mesh);
}

} // namespace mrock
