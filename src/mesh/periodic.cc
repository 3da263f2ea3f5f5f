#include "mesh/periodic.h"

#include "mesh/face_matching.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <complex>
#include <map>

namespace mrock {
namespace {

template <int dim>
using Motion = std::function<Point<dim>(Point<dim>)>;

/// The outer faces of one side, and their centre of area.
template <int dim>
struct PeriodicSide {
  std::vector<OuterFace<dim>> faces;
  Point<dim> centre{};

  PeriodicSide(const Mesh<dim> &mesh, const std::vector<OuterFace<dim>> &all,
               const std::vector<bool> &has_label)
  {
    double total = 0;
    for (const OuterFace<dim> &face : all)
      if (const Cell<dim> &cell = mesh.cells[face.cell]; has_label[cell.faces[face.side]]) {
        const double area = mesh.simplex(cell).face_area(face.side);
        faces.push_back(face);
        centre = centre + area / (total += area) * (face.centre - centre);
      }
  }
};

/// The shift from one point to another, and then the turns that might take it there.
template <int dim>
std::vector<Motion<dim>> motions_between(const Point<dim> &from, const Point<dim> &to)
{
  std::vector<Motion<dim>> motions{[=](Point<dim> x) { return x + (to - from); }};
  for (int a = 0; a < dim; ++a)
    for (int b = a + 1; b < dim; ++b) {
      const auto turn = std::polar(1.0, std::atan2(to[b], to[a]) - std::atan2(from[b], from[a]));
      motions.emplace_back([=](Point<dim> x) {
        const std::complex<double> turned = turn * std::complex(x[a], x[b]);
        x[a] = turned.real();
        x[b] = turned.imag();
        return x;
      });
    }
  return motions;
}

/// Adds both ways between two sides. Returns a face that the motion leaves without a twin, if any.
template <int dim>
const OuterFace<dim> *add_twins(const Mesh<dim> &mesh,
                                const std::array<PeriodicSide<dim>, 2> &sides,
                                const Motion<dim> &motion, Twins &twins)
{
  Twins ways(2);
  for (const OuterFace<dim> &face : sides[0].faces) {
    const auto twin = twin_of<dim>(mesh, face, sides[1].faces, motion);
    if (!twin)
      return &face;
    for (int k = 0; k < dim; ++k) {
      ways[0][face.vertices[k]] = twin->vertices[k];
      ways[1][twin->vertices[k]] = face.vertices[k];
    }
  }
  twins.insert(twins.end(), ways.begin(), ways.end());
  return nullptr;
}

template <int dim>
std::size_t count_outer_faces(const Mesh<dim> &mesh, const std::vector<SidePair> &without)
{
  std::size_t count = 0;
  for (Index c = 0; const std::uint8_t outer : outer_faces(mesh)) {
    for (int side = 0; side <= dim; ++side) {
      const Label label = mesh.cells[c].faces[side];
      const auto has_it = [&](const SidePair &pair) { return pair[0][label] || pair[1][label]; };
      count += (outer >> side & 1) != 0 && std::ranges::none_of(without, has_it) ? 1 : 0;
    }
    ++c;
  }
  return count;
}

} // namespace

template <int dim>
Twins match_sides(const Mesh<dim> &mesh, const std::vector<SidePair> &pairs)
{
  constexpr const char *remedy = "\nBoth need the same mesh. In Gmsh, Periodic Curve or Periodic "
                                 "Surface gives them that.";
  const auto faces = pairs.empty() ? std::vector<OuterFace<dim>>() : sorted_outer_faces(mesh);
  Twins twins;
  for (std::size_t p = 0; p < pairs.size(); ++p) {
    const std::array sides{PeriodicSide(mesh, faces, pairs[p][0]),
                           PeriodicSide(mesh, faces, pairs[p][1])};
    if (sides[0].faces.size() != sides[1].faces.size() || sides[0].faces.empty())
      throw PeriodicError(p, fmt::format("do not match: they have {} and {} outer faces{}",
                                         sides[0].faces.size(), sides[1].faces.size(), remedy));
    if (mesh.coordinates != Coordinates::cartesian &&
        std::abs(sides[0].centre[0] - sides[1].centre[0]) > 1e-6 * sides[0].centre[0])
      throw PeriodicError(p, "lie at different radii, and so differ in area");
    const OuterFace<dim> *stray = nullptr;
    for (const Motion<dim> &motion : motions_between(sides[0].centre, sides[1].centre))
      if (twins.size() == 2 * p)
        if (const OuterFace<dim> *face = add_twins(mesh, sides, motion, twins); stray == nullptr)
          stray = face;
    if (twins.size() == 2 * p && stray != nullptr)
      throw PeriodicError(p, fmt::format("do not match: the face at ({:.6g}) has no twin{}",
                                         fmt::join(stray->centre, ", "), remedy));
  }
  return twins;
}

template <int dim>
std::vector<Index> first_twins(const Mesh<dim> &mesh, const Twins &twins)
{
  const auto rank = [&](Index vertex) {
    return std::pair(std::reduce(mesh.points[vertex].begin(), mesh.points[vertex].end()), vertex);
  };
  std::vector<Index> firsts(mesh.points.size());
  std::iota(firsts.begin(), firsts.end(), 0);
  bool has_changed = true;
  while (has_changed) {
    has_changed = false;
    for (const auto &way : twins)
      for (const auto &[from, to] : way)
        if (rank(firsts[to]) < rank(firsts[from])) {
          firsts[from] = firsts[to];
          has_changed = true;
        }
  }
  return firsts;
}

template <int dim>
void join_sides(Mesh<dim> &mesh, const std::vector<SidePair> &pairs)
{
  if (pairs.empty())
    return;
  const std::vector<Index> firsts = first_twins(mesh, match_sides(mesh, pairs));
  const std::size_t other_faces = count_outer_faces(mesh, pairs);
  for (Cell<dim> &cell : mesh.cells)
    if (std::ranges::any_of(cell.vertices,
                            [&](Index vertex) { return firsts[vertex] != vertex; })) {
      mesh.wrapped.push_back(mesh.simplex(cell));
      cell.wrapped = mesh.wrapped.size();
    }
  merge_vertices(mesh, [&](Index vertex) { return firsts[vertex]; });
  mesh.grid_vertices = std::min(mesh.grid_vertices, mesh.points.size());

  bool meets_itself = false;
  for (Index c = 0; c < mesh.cells.size(); ++c)
    meets_itself |= mesh.reach(c).has_repetition();
  if (meets_itself || count_outer_faces(mesh, {}) != other_faces)
    throw PeriodicError(pairs.size(), "the mesh needs at least three cells between periodic sides");
}

template <int dim>
Unwrapped<dim>::Unwrapped(const Mesh<dim> &periodic) : mesh(periodic), originals(mesh.points.size())
{
  std::iota(originals.begin(), originals.end(), 0);
  std::map<std::pair<Index, std::array<double, dim>>, Index> images;
  for (Cell<dim> &cell : mesh.cells) {
    const Simplex<dim> simplex = periodic.simplex(cell);
    cell.wrapped = 0;
    for (int k = 0; k <= dim; ++k) {
      Index &vertex = cell.vertices[k];
      if (simplex.corners[k] == mesh.points[vertex])
        continue;
      const auto [image, is_new] =
          images.try_emplace({vertex, simplex.corners[k]}, originals.size());
      if (is_new) {
        mesh.points.push_back(simplex.corners[k]);
        originals.push_back(vertex);
      }
      vertex = image->second;
    }
  }
  mesh.wrapped.clear();
}

template Twins match_sides(const Mesh<1> &, const std::vector<SidePair> &);
template Twins match_sides(const Mesh<2> &, const std::vector<SidePair> &);
template Twins match_sides(const Mesh<3> &, const std::vector<SidePair> &);
template std::vector<Index> first_twins(const Mesh<1> &, const Twins &);
template std::vector<Index> first_twins(const Mesh<2> &, const Twins &);
template std::vector<Index> first_twins(const Mesh<3> &, const Twins &);
template void join_sides(Mesh<1> &, const std::vector<SidePair> &);
template void join_sides(Mesh<2> &, const std::vector<SidePair> &);
template void join_sides(Mesh<3> &, const std::vector<SidePair> &);
template struct Unwrapped<1>;
template struct Unwrapped<2>;
template struct Unwrapped<3>;

} // namespace mrock
