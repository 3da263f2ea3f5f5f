#include "mesh/whole_cell.h"

#include "mesh/face_matching.h"

#include <map>

namespace mrock {

const std::vector<std::vector<int>> &faces_of(int dim, int count)
{
  static const std::map<std::pair<int, int>, std::vector<std::vector<int>>> faces{
      {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {{3, 4}, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}},
      {{3, 5}, {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
      {{3, 6}, {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
      {{3, 8},
       {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};
  return faces.at({dim, count});
}

std::vector<std::vector<int>> tiling_of(int dim, std::span<const Point<3>> places)
{
  const auto rank = [&](int k) {
    return std::pair(OuterFace<3>::key_of(places[k]), std::array<double, 3>(places[k]));
  };
  int apex = 0;
  for (int k = 1; k < std::ssize(places); ++k)
    apex = rank(k) < rank(apex) ? k : apex;
  std::vector<std::vector<int>> tiles;
  for (std::vector<int> face : faces_of(dim, static_cast<int>(places.size()))) {
    if (std::ranges::count(face, apex) > 0)
      continue;
    if (dim == 2)
      tiles.push_back({apex, face[0], face[1]});
    std::rotate(face.begin(), std::ranges::min_element(face, {}, rank), face.end());
    for (std::size_t k = 2; k < face.size(); ++k)
      tiles.push_back({apex, face[0], face[k - 1], face[k]});
  }
  return tiles;
}

template <int dim>
WholeCell<dim>::WholeCell(const Mesh<dim> &mesh, Index cell) : Corners(mesh.reach(cell))
{
  const auto [begin, end] = mesh.tiles(cell);
  first = begin;
  tiles = end - begin;
  for (Index c = begin; c < end; ++c) {
    const Simplex<dim> simplex = mesh.simplex(mesh.cells[c]);
    for (int k = 0; k <= dim; ++k)
      points[mesh.cells[c].tile.corner(k)] = simplex.corners[k];
    const double volume = simplex.signed_volume();
    (volume > 0 ? upright : inverted) += std::abs(volume);
  }
  is_mirrored = inverted > upright;
  if (!is_mirrored)
    return;
  std::swap(upright, inverted);

  // A line is reversed. Any other cell has its base reversed, and its top if it has one.
  const auto exchange_corners = [&](int a, int b) {
    std::swap(vertices[a], vertices[b]);
    std::swap(points[a], points[b]);
  };
  if (count == 2) {
    exchange_corners(0, 1);
    return;
  }
  const int base = count == dim + 1 || count == 6 ? 3 : 4;
  exchange_corners(1, base - 1);
  if (count == 2 * base)
    exchange_corners(base + 1, count - 1);
}

template struct WholeCell<1>;
template struct WholeCell<2>;
template struct WholeCell<3>;

std::vector<FacePoint> rule_on_quadrilateral(const Mesh<3> &mesh, Index cell,
                                             std::span<const Index> triangle)
{
  if (!mesh.cells[cell].tile.is_part())
    return {};
  const WholeCell<3> whole(mesh, cell);
  for (const std::vector<int> &face : faces_of(3, whole.count)) {
    const auto position = [&](std::size_t k) {
      return std::ranges::find(triangle, whole.vertices[face[k % 4]]) - triangle.begin();
    };
    if (face.size() < 4 || std::ranges::count(std::array{0, 1, 2, 3}, 3, position) != 1)
      continue;
    const auto corner = [&](std::size_t k) { return whole.points[face[k % 4]]; };
    const double far = 0.5 - std::sqrt(1.0 / 12);
    const double near = 1 - far;
    const std::array values{near * near, near * far, far * far, near * far};
    std::vector<FacePoint> rule(4); // one near each corner
    for (std::size_t q = 0; q < 4; ++q) {
      Simplex<3> tangents{};
      tangents.corners[1] =
          near * (corner(q + 1) - corner(q)) + far * (corner(q + 2) - corner(q + 3));
      tangents.corners[2] =
          near * (corner(q + 3) - corner(q)) + far * (corner(q + 2) - corner(q + 1));
      rule[q].area = 0.25 * tangents.frame().normals[3];
      for (std::size_t k = 0; k < 4; ++k) {
        rule[q].position = rule[q].position + values[k] * corner(q + k);
        if (position(q + k) < 3)
          rule[q].values[position(q + k)] = values[k] / (position(q + k + 2) < 3 ? 2 : 1);
      }
    }
    return rule;
  }
  return {};
}

void share_quadrilateral(const Mesh<3> &mesh, Index cell, std::span<const Index> triangle,
                         std::span<double> shares)
{
  const std::vector<FacePoint> rule = rule_on_quadrilateral(mesh, cell, triangle);
  if (!rule.empty())
    std::ranges::fill(shares, 0);
  for (const FacePoint &point : rule)
    for (std::size_t k = 0; k < 3; ++k)
      shares[k] += norm(point.area) * point.values[k];
}

} // namespace mrock
