#pragma once

#include "mesh/outer_faces.h"

#include <functional>
#include <numeric>
#include <optional>

/// Finds outer faces that lie on each other, as those of contacts and of periodic sides do.
namespace mrock {

template <int dim>
struct OuterFace {
  double key; ///< the position of its centre along a direction that no mesh favours
  Index cell;
  int side;
  std::array<Index, dim> vertices;
  Point<dim> centre;

  bool operator<(const OuterFace &other) const { return key < other.key; }

  static double key_of(const Point<dim> &x)
  {
    return std::inner_product(x.begin(), x.end(), std::array{0.5772, 0.3679, 0.7071}.begin(), 0.0);
  }
};

template <int dim>
std::vector<OuterFace<dim>> sorted_outer_faces(const Mesh<dim> &mesh)
{
  const std::vector<std::uint8_t> outer = outer_faces(mesh);
  std::vector<OuterFace<dim>> faces;
  for (Index c = 0; c < outer.size(); ++c)
    for (int side = 0; side <= dim; ++side)
      if ((outer[c] >> side & 1) != 0) {
        OuterFace<dim> face{0, c, side, mesh.face(mesh.cells[c], side).first, {}};
        for (const Index vertex : face.vertices)
          face.centre = face.centre + 1.0 / dim * mesh.points[vertex];
        face.key = OuterFace<dim>::key_of(face.centre);
        faces.push_back(face);
      }
  std::sort(faces.begin(), faces.end());
  return faces;
}

/// The other face at the place to which a motion takes this one, with its vertices in the order of
/// this one's.
template <int dim>
std::optional<OuterFace<dim>> twin_of(const Mesh<dim> &mesh, const OuterFace<dim> &face,
                                      const std::vector<OuterFace<dim>> &faces,
                                      const std::function<Point<dim>(Point<dim>)> &moved)
{
  constexpr double matching_share = 1e-4; // places that differ by less of a cell are one
  const double tolerance = matching_share * mesh.simplex(mesh.cells[face.cell]).diameter();
  const auto is_near = [&](Index a, Index b) {
    return norm(moved(mesh.points[a]) - mesh.points[b]) <= tolerance;
  };
  const double key = OuterFace<dim>::key_of(moved(face.centre));
  for (auto other = std::lower_bound(faces.begin(), faces.end(), OuterFace<dim>{key - tolerance});
       other != faces.end() && other->key <= key + tolerance; ++other) {
    OuterFace<dim> twin = *other;
    std::sort(twin.vertices.begin(), twin.vertices.end());
    do {
      if ((twin.cell != face.cell || twin.side != face.side) &&
          std::equal(face.vertices.begin(), face.vertices.end(), twin.vertices.begin(), is_near))
        return twin;
    } while (std::next_permutation(twin.vertices.begin(), twin.vertices.end()));
  }
  return std::nullopt;
}

/// Replaces each vertex by the one that `stands_for` it.
template <int dim>
void merge_vertices(Mesh<dim> &mesh, const std::function<Index(Index)> &stands_for)
{
  for (Cell<dim> &cell : mesh.cells)
    for (Index &vertex : cell.vertices)
      vertex = stands_for(vertex);
  for (Link &link : mesh.links)
    for (Index &vertex : link.vertices)
      vertex = stands_for(vertex);
  std::vector<Index> kept;
  for (Index vertex = 0; vertex < mesh.points.size(); ++vertex)
    if (stands_for(vertex) == vertex)
      kept.push_back(vertex);
  mesh.keep_vertices(kept);
}

} // namespace mrock
