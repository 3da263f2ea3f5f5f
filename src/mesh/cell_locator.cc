#include "mesh/cell_locator.h"

#include "mesh/box_tree.h"

#include <numeric>

namespace mrock {
namespace {

/// How far a cell reaches beyond itself, as a share of its diameter. A circle of six or more
/// segments bulges out of each by less: by 0.134 of its length.
constexpr double reach_of_a_cell = 0.15;

/// A point is on a cell if it misses it by less than this share of its size. That allows for
/// coordinates that a user has written with nine digits.
constexpr double on_the_cell = 1e-8;

/// A smaller weight is the rounding of zero, and must not spread a point source to one more vertex.
constexpr double negligible_weight = 1e-11;

/// Building the tree costs about as much as this many scans, so waiting for so long at most doubles
/// the cost of the better choice.
constexpr int scans_before_the_tree = 16;

template <int dim>
Point<dim> first_coordinates(const Point<3> &x)
{
  Point<dim> point{};
  std::copy_n(x.begin(), dim, point.begin());
  return point;
}

/// The point of the cell that has the weights of x, without the negative ones.
template <int dim>
CellPoint clamped_point(const Simplex<dim> &simplex, Index cell, const Point<dim> &x)
{
  CellPoint point{cell};
  const auto weights = simplex.barycentric(x);
  std::transform(weights.begin(), weights.end(), point.weights.begin(),
                 [](double weight) { return weight > negligible_weight ? weight : 0; });
  const double sum = std::reduce(point.weights.begin(), point.weights.end());
  Point<dim> offset{};
  for (int i = 0; i <= dim; ++i) {
    point.weights[i] /= sum;
    offset = offset + point.weights[i] * (simplex.corners[i] - x);
  }
  point.distance = norm(offset) > on_the_cell * simplex.diameter() ? norm(offset) : 0;
  return point;
}

/// The point of the corners, edges and triangles of a cell that is nearest to x, if it is nearer
/// than `limit`. On each of those it is the foot of the perpendicular, unless that lies outside it.
template <int dim>
std::optional<CellPoint> projected_point(const Simplex<dim> &simplex, Index cell,
                                         const Point<dim> &x, double limit)
{
  const auto &corners = simplex.corners;
  std::optional<CellPoint> best;
  for (int i = 0; i <= dim; ++i)
    for (int j = i; j <= dim; ++j)
      for (int k = j; k <= dim; ++k) {
        const Point<dim> a = corners[j] - corners[i];
        const Point<dim> b = corners[k] - corners[i];
        const Point<dim> r = x - corners[i];
        const double area = dot(a, a) * dot(b, b) - dot(a, b) * dot(a, b);
        const bool is_triangle = i < j && j < k;
        const double along_a =
            is_triangle ? (dot(r, a) * dot(b, b) - dot(r, b) * dot(a, b)) / area : 0;
        const double along_b = i < k ? dot(r - along_a * a, b) / dot(b, b) : 0;
        const double distance = norm(r - along_a * a - along_b * b);
        if (along_a >= 0 && along_b >= 0 && along_a + along_b <= 1 && distance < limit) {
          limit = distance;
          best = {cell, {}, distance};
          best->weights[i] += 1 - along_a - along_b;
          best->weights[j] += along_a;
          best->weights[k] += along_b;
        }
      }
  return best;
}

} // namespace

/// The queries, on a mesh of one dimension.
template <int dim>
class CellLocator::Search {
public:
  explicit Search(const Mesh<dim> &mesh) : mesh_(mesh) {}

  std::vector<CellPoint> cells_holding(const Point<3> &place)
  {
    const Point<dim> x = first_coordinates<dim>(place);
    std::vector<CellPoint> points;
    for (const Index cell : cells_near({x, x})) {
      const auto weights = simplex_of(cell).barycentric(x);
      if (std::ranges::min(weights) > -on_the_cell)
        std::ranges::copy(weights, points.emplace_back(CellPoint{cell}).weights.begin());
    }
    return points;
  }

  std::optional<CellPoint> cell_holding(const Point<3> &place)
  {
    std::optional<CellPoint> best;
    double best_depth = -HUGE_VAL;
    for (const CellPoint &point : cells_holding(place)) {
      const double depth = std::ranges::min(std::span(point.weights).first(dim + 1));
      if (depth >= 0)
        return point;
      if (depth > best_depth) {
        best = point;
        best_depth = depth;
      }
    }
    return best;
  }

  std::optional<CellPoint> project(const Point<3> &place, double least_reach)
  {
    const Point<dim> x = first_coordinates<dim>(place);
    std::optional<CellPoint> best;
    for (const Index cell : cells_near(Box<dim>{x, x}.widened(least_reach))) {
      const Simplex<dim> simplex = simplex_of(cell);
      const double reach = std::max(reach_of_a_cell * simplex.diameter(), least_reach);
      const double limit = best ? std::min(best->distance, reach) : reach;
      if (norm(x - simplex.corners[0]) > simplex.diameter() + limit)
        continue;
      if (const std::optional<CellPoint> nearer = projected_point(simplex, cell, x, limit))
        best = nearer;
    }
    return best;
  }

  std::optional<CellPoint> nearest(const Point<3> &place, const Point<3> &lean)
  {
    const Point<dim> x = first_coordinates<dim>(place);
    std::optional<CellPoint> best;
    double best_depth = 0;
    search_tree({x, x}, [&](Index cell) {
      const Simplex<dim> simplex = simplex_of(cell);
      const CellPoint point = clamped_point(simplex, cell, x);
      const double depth = std::ranges::min(simplex.barycentric(x + first_coordinates<dim>(lean)));
      if (point.distance <= reach_of_a_cell * simplex.diameter() &&
          (!best || std::pair(point.distance, -depth) < std::pair(best->distance, -best_depth))) {
        best = point;
        best_depth = depth;
      }
    });
    return best;
  }

private:
  [[nodiscard]] Simplex<dim> simplex_of(Index cell) const
  {
    return mesh_.simplex(mesh_.cells[cell]);
  }

  /// The box around all that a cell reaches.
  [[nodiscard]] Box<dim> box_of(Index cell) const
  {
    const Simplex<dim> simplex = simplex_of(cell);
    return Box<dim>::around(simplex.corners).widened(reach_of_a_cell * simplex.diameter());
  }

  /// The cells whose boxes meet this one, in ascending order.
  std::vector<Index> cells_near(const Box<dim> &box)
  {
    std::vector<Index> cells;
    if (!tree_ && scans_ < scans_before_the_tree) {
      ++scans_;
      for (Index cell = 0; cell < mesh_.cells.size(); ++cell)
        if (box_of(cell).meets(box))
          cells.push_back(cell);
    } else {
      search_tree(box, [&](Index cell) { cells.push_back(cell); });
      std::ranges::sort(cells);
    }
    return cells;
  }

  /// Calls visit(cell) for each cell whose box meets this one, in the order of the tree.
  template <typename Visit>
  void search_tree(const Box<dim> &box, const Visit &visit)
  {
    constexpr Index part_of_the_cells = 0; // the tree finds the items of parts other than the box's
    constexpr Index part_of_the_box = 1;
    if (mesh_.cells.empty())
      return;
    if (!tree_) {
      std::vector<typename BoxTree<dim>::Item> items;
      items.reserve(mesh_.cells.size());
      for (Index cell = 0; cell < mesh_.cells.size(); ++cell)
        items.push_back({box_of(cell), part_of_the_cells, cell});
      tree_.emplace(std::move(items));
    }
    tree_->search(box, part_of_the_box, visit);
  }

  const Mesh<dim> &mesh_;
  int scans_ = 0;
  std::optional<BoxTree<dim>> tree_;
};

CellLocator::CellLocator(const AnyMesh &mesh)
{
  std::visit([&]<int dim>(const Mesh<dim> &own) { search_ = std::make_shared<Search<dim>>(own); },
             mesh);
}

std::vector<CellPoint> CellLocator::cells_holding(const Point<3> &x) const
{
  return std::visit([&](const auto &search) { return search->cells_holding(x); }, search_);
}

std::optional<CellPoint> CellLocator::cell_holding(const Point<3> &x) const
{
  return std::visit([&](const auto &search) { return search->cell_holding(x); }, search_);
}

std::optional<CellPoint> CellLocator::project(const Point<3> &x, double least_reach) const
{
  return std::visit([&](const auto &search) { return search->project(x, least_reach); }, search_);
}

std::optional<CellPoint> CellLocator::nearest(const Point<3> &x, const Point<3> &lean) const
{
  return std::visit([&](const auto &search) { return search->nearest(x, lean); }, search_);
}

} // namespace mrock
