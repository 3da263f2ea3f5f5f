#include "mesh/gmsh/geometry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock::gmsh {
namespace {

/// The relative error of a coordinate that was written with 16 digits, with some room.
constexpr double rounding = 2e-15;

template <int dim>
struct Box {
  Point<dim> low;
  Point<dim> high;

  template <typename Points>
  static Box around(const Points &points)
  {
    Box box{points.front(), points.front()};
    for (const Point<dim> &point : points)
      box.include(point);
    return box;
  }

  void include(const Point<dim> &point)
  {
    for (int d = 0; d < dim; ++d) {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  }

  /// The longest side.
  [[nodiscard]] double size() const
  {
    const Point<dim> sides = high - low;
    return *std::max_element(sides.begin(), sides.end());
  }

  /// The largest magnitude of a coordinate.
  [[nodiscard]] double reach() const
  {
    return std::max(-*std::min_element(low.begin(), low.end()),
                    *std::max_element(high.begin(), high.end()));
  }

  /// Maps the box into the unit cube, without distortion.
  [[nodiscard]] Point<dim> to_unit(const Point<dim> &point) const
  {
    return 1 / size() * (point - low);
  }
};

/// Whether the triangles lie in the plane of the largest one.
bool are_coplanar(const Contents &contents, const Box<3> &box)
{
  const auto corner = [&](const Element &triangle, int i) {
    return box.to_unit(contents.nodes.position(triangle.corners[i]));
  };
  Point<3> base{};
  Point<3> normal{};
  for (const Element &triangle : contents.simplices[2]) {
    const Simplex<3> cone{{corner(triangle, 0), corner(triangle, 1), corner(triangle, 2), {}}};
    if (const Point<3> candidate = cone.frame().normals[3]; norm(candidate) > norm(normal)) {
      base = cone.corners[0];
      normal = candidate;
    }
  }
  for (const Element &triangle : contents.simplices[2])
    for (int i = 0; i < 3; ++i)
      if (std::abs(dot(corner(triangle, i) - base, normal)) > 1e-6 * norm(normal))
        return false;
  return true;
}

} // namespace

void check_plane(const File &file, const Contents &contents, std::vector<std::string> &notices)
{
  const Point<3> &first = contents.nodes.position(contents.simplices[2].front().corners[0]);
  Box<3> box{first, first};
  for (const Element &triangle : contents.simplices[2])
    for (int i = 0; i < 3; ++i)
      box.include(contents.nodes.position(triangle.corners[i]));

  const double tolerance = 1e-9 * box.size() + rounding * box.reach();
  if (box.high[2] - box.low[2] <= tolerance) {
    if (std::abs(first[2]) > tolerance)
      notices.push_back(fmt::format("The constant z = {:g} is dropped.", first[2]));
    return;
  }
  const std::string remedy = "add a Physical Volume to the .geo file, and mesh it with gmsh -3.";
  if (are_coplanar(contents, box))
    throw InputError(
        file.origin(),
        fmt::format("the triangles are tilted out of the xy plane: z runs from {:g} to "
                    "{:g}\nRotate them into that plane. If they bound a solid, {}",
                    box.low[2], box.high[2], remedy));
  throw InputError(file.origin(),
                   "the mesh has no tetrahedra, and its triangles are not in one plane: it is a "
                   "shell, or only the surface of a solid\nFor a solid, " +
                       remedy);
}

template <int dim>
std::optional<bool> is_positive(const Simplex<dim> &simplex)
{
  const auto box = Box<dim>::around(simplex.corners);
  Simplex<dim> unit;
  for (int i = 0; i <= dim; ++i)
    unit.corners[i] = box.to_unit(simplex.corners[i]);
  const auto [normals, determinant] = unit.frame();

  // The least height is the determinant over the longest normal.
  double longest_squared = 0;
  for (const Point<dim> &normal : normals)
    longest_squared = std::max(longest_squared, dot(normal, normal));
  const double least_height = 1e-12 + rounding * box.reach() / box.size();
  if (std::abs(determinant) > least_height * std::sqrt(longest_squared) + rounding)
    return determinant > 0;
  return std::nullopt;
}

template <int dim>
void check_joints(const std::vector<Point<dim>> &points, std::vector<std::string> &notices)
{
  // Parts that were meshed apart agree only up to rounding, so compare places on a fine grid.
  constexpr double grid_lines = 0x1p36;
  const auto box = Box<dim>::around(points);
  std::vector<std::pair<std::array<std::int64_t, dim>, Index>> places(points.size());
  for (Index i = 0; i < points.size(); ++i) {
    const Point<dim> unit = box.to_unit(points[i]);
    for (int d = 0; d < dim; ++d)
      places[i].first[d] = std::llround(grid_lines * unit[d]);
    places[i].second = i;
  }
  std::sort(places.begin(), places.end());

  std::size_t count = 0;
  Index example = 0;
  for (std::size_t i = 1; i < places.size(); ++i)
    if (places[i].first == places[i - 1].first && count++ == 0)
      example = places[i].second;
  if (count > 0)
    notices.push_back(fmt::format(
        "Distinct nodes have the same position ({} in all, one at ({:g})), so no heat flows "
        "between "
        "the parts that meet there; to join them, use BooleanFragments or Coherence in Gmsh.",
        count, fmt::join(points[example], ", ")));
}

template std::optional<bool> is_positive(const Simplex<2> &);
template std::optional<bool> is_positive(const Simplex<3> &);
template void check_joints(const std::vector<Point<2>> &, std::vector<std::string> &);
template void check_joints(const std::vector<Point<3>> &, std::vector<std::string> &);

} // namespace mrock::gmsh
