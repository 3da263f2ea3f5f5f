#include "mesh_io/gmsh/geometry.h"

#include "mesh/box.h"

#include <fmt/format.h>

namespace mrock::gmsh {
namespace {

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

  const double tolerance = 1e-9 * box.size() + coordinate_rounding * box.reach();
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
  const double least_height = 1e-12 + coordinate_rounding * box.reach() / box.size();
  if (std::abs(determinant) > least_height * std::sqrt(longest_squared) + coordinate_rounding)
    return determinant > 0;
  return std::nullopt;
}

template std::optional<bool> is_positive(const Simplex<2> &);
template std::optional<bool> is_positive(const Simplex<3> &);

} // namespace mrock::gmsh
