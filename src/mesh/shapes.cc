#include "mesh/shapes.h"
#include "base/assertions.h"

#include <numeric>

namespace mrock {
namespace {

using Position = std::array<int, 3>;

constexpr std::array side_names{"left", "right", "bottom", "top", "back", "front"};

/// The boxes of a shape. Along an axis that it lacks, there is one of them.
template <int dim>
struct Grid {
  Shape shape;
  Position count;
  std::vector<Index> line_starts = {}; ///< the first vertex of each line of them along x

  [[nodiscard]] bool is_in_range(const Position &box, int axis) const
  {
    return 0 <= box[axis] && box[axis] < count[axis];
  }

  [[nodiscard]] bool is_in_notch(const Position &box) const
  {
    const auto is_upper = [&](int axis) { return 2 * box[axis] >= count[axis]; };
    if (shape == Shape::lshape)
      return is_upper(0) && !is_upper(1);
    return shape == Shape::fichera && is_upper(0) && is_upper(1) && is_upper(2);
  }

  /// The label of the lower (0) or upper (1) side of a box: a side of the shape, the notch or none.
  [[nodiscard]] Label label(Position box, int axis, int side) const
  {
    box[axis] += 2 * side - 1;
    if (!is_in_range(box, axis))
      return 1 + 2 * axis + side;
    return is_in_notch(box) ? 1 + 2 * dim : 0;
  }

  [[nodiscard]] Index vertex(const Position &corner) const
  {
    return corner[0] + line_starts[line(corner)];
  }

  [[nodiscard]] std::size_t line(const Position &corner) const
  {
    return corner[1] + static_cast<std::size_t>(count[1] + 1) * corner[2];
  }

  /// Each order of the axes is a path from the lowest corner to the highest, and so a simplex.
  void add_cells(const Position &box, std::vector<Cell<dim>> &cells) const
  {
    std::array<int, dim> axes{};
    std::iota(axes.begin(), axes.end(), 0);
    do {
      Cell<dim> &cell = cells.emplace_back();
      Position corner = box;
      cell.vertices[0] = vertex(corner);
      for (int i = 0; i < dim; ++i) {
        ++corner[axes[i]];
        cell.vertices[i + 1] = vertex(corner);
      }
      cell.faces.front() = label(box, axes.front(), 1);
      cell.faces.back() = label(box, axes.back(), 0);
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
};

template <typename Visit>
void for_each_position(const Position &count, const Visit &visit)
{
  for (int k = 0; k < count[2]; ++k)
    for (int j = 0; j < count[1]; ++j)
      for (int i = 0; i < count[0]; ++i)
        visit(Position{i, j, k});
}

} // namespace

template <int dim>
Mesh<dim> make_shape(Shape shape, const std::array<double, 3> &extent,
                     const std::array<unsigned, 3> &cells_per_side, const Dealing &dealing)
{
  Grid<dim> grid{shape, {1, 1, 1}};
  Position corners{1, 1, 1};
  std::size_t all_corners = 1;
  std::size_t in_the_notch = has_notch(shape) ? 1 : 0;
  for (int d = 0; d < dim; ++d) {
    grid.count[d] = static_cast<int>(cells_per_side[d]);
    corners[d] = grid.count[d] + 1;
    all_corners *= corners[d];
    in_the_notch *= grid.count[d] / 2;
  }

  std::vector<Position> own_lines;
  std::vector<bool> is_used(grid.line({0, 0, grid.count[2] + 1}), false);
  std::size_t next = 0;
  for_each_position({1, grid.count[1], grid.count[2]}, [&](const Position &first) {
    if (dealing.part_of(next++, static_cast<std::size_t>(grid.count[1]) * grid.count[2]) !=
        dealing.part)
      return;
    own_lines.push_back(first);
    for_each_position({1, 2, 2}, [&](const Position &step) {
      is_used[grid.line({0, first[1] + step[1], first[2] + step[2]})] = true;
    });
  });

  Mesh<dim> mesh;
  grid.line_starts.resize(is_used.size());
  for_each_position({1, corners[1], corners[2]}, [&](Position corner) {
    if (!is_used[grid.line(corner)])
      return;
    grid.line_starts[grid.line(corner)] = mesh.points.size();
    for (; corner[0] < corners[0]; ++corner[0]) {
      Point<dim> &point = mesh.points.emplace_back();
      for (int d = 0; d < dim; ++d)
        point[d] = extent[d] * (1.0 * corner[d] / grid.count[d]);
    }
  });
  mesh.cells.reserve(own_lines.size() * grid.count[0] * Simplex<dim>::factorial);
  for (Position box : own_lines)
    for (; box[0] < grid.count[0]; ++box[0])
      if (!grid.is_in_notch(box))
        grid.add_cells(box, mesh.cells);
  mesh.drop_unused_vertices();
  mesh.grid_vertices = all_corners - in_the_notch;

  for (int side = 0; side < 2 * dim + (has_notch(shape) ? 1 : 0); ++side) {
    mesh.boundaries.groups.push_back({side + 1, side < 2 * dim ? side_names[side] : "notch"});
    mesh.boundaries.sets.push_back({static_cast<std::size_t>(side)});
  }
  return mesh;
}

template Mesh<1> make_shape(Shape, const std::array<double, 3> &, const std::array<unsigned, 3> &,
                            const Dealing &);
template Mesh<2> make_shape(Shape, const std::array<double, 3> &, const std::array<unsigned, 3> &,
                            const Dealing &);
template Mesh<3> make_shape(Shape, const std::array<double, 3> &, const std::array<unsigned, 3> &,
                            const Dealing &);

Mesh<1> line_through(std::span<const double> points)
{
  MROCK_ASSERT(points.size() > 1 && std::ranges::is_sorted(points), "the points make a line");
  Mesh<1> mesh =
      make_shape<1>(Shape::line, {1, 1, 1}, {static_cast<unsigned>(points.size() - 1), 1, 1});
  for (std::size_t i = 0; i < points.size(); ++i)
    mesh.points[i][0] = points[i];
  return mesh;
}

} // namespace mrock
