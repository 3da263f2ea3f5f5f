#include "mesh/surface.h"

namespace mrock {
namespace {

/// From corner i to the next.
template <int dim>
Point<dim> edge(const Facet<dim> &facet, int i)
{
  return facet.corners[(i + 1) % dim] - facet.corners[i];
}

/// Whether the shadows of two facets on an axis of any length are more than `gap` apart.
template <int dim>
bool are_apart(const Facet<dim> &a, const Facet<dim> &b, const Point<dim> &axis, double gap)
{
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (const Point<dim> &x : a.corners)
    for (const Point<dim> &y : b.corners) {
      least = std::min(least, dot(x - y, axis));
      most = std::max(most, dot(x - y, axis));
    }
  return std::max(least, -most) > gap * norm(axis);
}

/// A facet at one of its vertices.
struct Corner {
  Index vertex;
  Index facet;
  int position; ///< in the facet
  double area;  ///< of the facet
};

/// On a circle, the bulge over the chord from p to q is (n_q - n_p) . (q - p) / 8. This adds the
/// terms of one vertex. Its normal n is a mean over the facets there, but not across a crease.
template <int dim>
void add_bulges(std::span<const Corner> at_vertex, std::vector<Facet<dim>> &facets)
{
  constexpr double crease = 0.55;             // a cosine: Gmsh gives a circle at least seven edges
  constexpr std::size_t most_neighbours = 32; // keeps the hub of a fan cheap
  for (const Corner &corner : at_vertex) {
    Facet<dim> &facet = facets[corner.facet];
    Point<dim> sum = corner.area * facet.normal;
    for (const Corner &other : at_vertex.first(std::min(at_vertex.size(), most_neighbours)))
      if (&other != &corner && dot(facets[other.facet].normal, facet.normal) > crease)
        sum = sum + other.area * facets[other.facet].normal;
    const Point<dim> normal = 1 / norm(sum) * sum;
    const int before = (corner.position + dim - 1) % dim;
    facet.bulges[before] += dot(normal, edge(facet, before)) / 8;
    facet.bulges[corner.position] -= dot(normal, edge(facet, corner.position)) / 8;
  }
}

} // namespace

template <int dim>
Point<dim> Facet<dim>::centre() const
{
  Point<dim> sum{};
  for (const Point<dim> &corner : corners)
    sum = sum + corner;
  return 1.0 / dim * sum;
}

template <int dim>
std::array<double, dim + 1> Facet<dim>::weights_and_height(const Point<dim> &x) const
{
  // With this apex, the last weight is the height, and the others locate the foot of x.
  Simplex<dim> cone;
  std::copy(corners.begin(), corners.end(), cone.corners.begin());
  cone.corners[dim] = corners[0] + normal;
  auto weights = cone.barycentric(x);
  weights[0] += weights[dim];
  return weights;
}

template <int dim>
auto Facet<dim>::elevation(const Point<dim> &x) const -> std::optional<Elevation>
{
  const auto weights = weights_and_height(x);
  if (*std::min_element(weights.begin(), weights.begin() + dim) < -1e-6)
    return std::nullopt;
  Elevation heights{weights[dim], 0};
  for (int i = 0; i < (dim == 2 ? 1 : 3); ++i)
    heights.of_surface += 4 * weights[i] * weights[(i + 1) % dim] * bulges[i];
  return heights;
}

/// Convex sets that do not meet are apart along some axis, and only a few axes need to be tried.
template <int dim>
bool Facet<dim>::meets(const Facet &other, double tolerance) const
{
  const auto separates = [&](const Point<dim> &axis) {
    return are_apart(*this, other, axis, tolerance);
  };
  if (separates(normal) || separates(other.normal))
    return false;
  if constexpr (dim == 2) {
    return !separates(edge(*this, 0));
  } else {
    for (int i = 0; i < 3; ++i) {
      if (separates(cross(normal, edge(*this, i))) ||
          separates(cross(other.normal, edge(other, i))))
        return false;
      for (int j = 0; j < 3; ++j)
        if (separates(cross(edge(*this, i), edge(other, j))))
          return false;
    }
    return true;
  }
}

template <int dim>
std::vector<Facet<dim>> surface_of(const Mesh<dim> &mesh, std::span<const std::uint8_t> outer,
                                   const Box<dim> &frame)
{
  std::vector<Facet<dim>> facets;
  const auto add_facet = [&](Index cell, int face) {
    Simplex<dim> simplex = mesh.simplex(mesh.cells[cell]);
    for (Point<dim> &corner : simplex.corners)
      corner = frame.to_unit(corner);
    const auto [normals, determinant] = simplex.frame();
    const double area = norm(normals[face]);
    Facet<dim> facet{.cell = cell,
                     .side = face,
                     .normal = -std::copysign(1 / area, determinant) * normals[face],
                     .area = area};
    for (int i = 0; i < dim; ++i)
      facet.corners[i] = simplex.corners[(face + 1 + i) % (dim + 1)];
    facets.push_back(facet);
  };
  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
    for (int face = 0; face <= dim; ++face)
      if ((outer[cell] >> face & 1) != 0)
        add_facet(cell, face);
  return facets;
}

template <int dim>
void estimate_bulges(const Mesh<dim> &mesh, std::vector<Facet<dim>> &facets)
{
  std::vector<Corner> corners;
  for (Index f = 0; f < facets.size(); ++f)
    for (int i = 0; i < dim; ++i)
      corners.push_back({facets[f].vertex(mesh, i), f, i, facets[f].area});
  const auto by_vertex = [](const Corner &a, const Corner &b) { return a.vertex < b.vertex; };
  std::sort(corners.begin(), corners.end(), by_vertex);
  for (auto first = corners.begin(), last = first; first != corners.end(); first = last) {
    last = std::upper_bound(first, corners.end(), *first, by_vertex);
    add_bulges<dim>({first, last}, facets);
  }
}

template struct Facet<2>;
template struct Facet<3>;
template std::vector<Facet<2>> surface_of(const Mesh<2> &, std::span<const std::uint8_t>,
                                          const Box<2> &);
template std::vector<Facet<3>> surface_of(const Mesh<3> &, std::span<const std::uint8_t>,
                                          const Box<3> &);
template void estimate_bulges(const Mesh<2> &, std::vector<Facet<2>> &);
template void estimate_bulges(const Mesh<3> &, std::vector<Facet<3>> &);

} // namespace mrock
