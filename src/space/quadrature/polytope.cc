#include "space/quadrature/polytope.h"

#include "base/assertions.h"

#include <numeric>

namespace mrock {
namespace {

using Polygon = boost::container::small_vector<std::uint16_t, 16>;

double share_of(const Polytope::Piece &piece, int dimension)
{
  Simplex<3> simplex{};
  for (int i = 1; i <= 3; ++i)
    for (int d = 0; d < 3; ++d)
      simplex.corners[i][d] =
          i <= dimension ? piece[i][d + 1] - piece[0][d + 1] : static_cast<double>(i == d + 1);
  return std::abs(simplex.frame().determinant);
}

} // namespace

Polytope::Polytope(int corners) : dimension_(corners - 1), planes_(corners), vertices_(corners)
{
  MROCK_ASSERT(2 <= corners && corners <= 4, "it is a line, a triangle or a tetrahedron");
  for (int i = 0; i < corners; ++i) {
    vertices_[i].position[i] = 1;
    for (int k = 0; k < dimension_; ++k)
      vertices_[i].planes[k] = k < i ? k : k + 1;
  }
}

bool Polytope::lies_on(const Vertex &vertex, std::uint16_t plane) const
{
  return std::find(vertex.planes.begin(), vertex.planes.begin() + dimension_, plane) !=
         vertex.planes.begin() + dimension_;
}

std::array<Polytope, 2> Polytope::cut(std::span<const double> heights) const
{
  MROCK_ASSERT(heights.size() == vertices_.size(), "each vertex has a height");
  std::array parts{*this, *this};
  for (Polytope &part : parts) {
    part.vertices_.clear();
    ++part.planes_;
  }
  for (std::size_t a = 0; a < vertices_.size(); ++a) {
    parts[heights[a] > 0 ? 1 : 0].vertices_.push_back(vertices_[a]);
    if (!(heights[a] > 0))
      continue;
    for (std::size_t b = 0; b < vertices_.size(); ++b) { // the edges from a that cross the plane
      if (heights[b] > 0)
        continue;
      Vertex crossing;
      int shared = 0;
      for (int k = 0; k < dimension_; ++k)
        if (lies_on(vertices_[b], vertices_[a].planes[k]))
          crossing.planes[shared++] = vertices_[a].planes[k];
      if (shared != dimension_ - 1)
        continue;
      crossing.planes[shared] = planes_;
      const double share = heights[b] / (heights[b] - heights[a]);
      for (int i = 0; i <= dimension_; ++i)
        crossing.position[i] = std::lerp(vertices_[b].position[i], vertices_[a].position[i], share);
      for (Polytope &part : parts)
        part.vertices_.push_back(crossing);
    }
  }
  return parts;
}

// A face is filled by joining its first vertex to those of its own faces that do not hold it.
void Polytope::fill_face(std::span<const std::uint16_t> face, int dimension, Piece &piece,
                         const Visit &visit) const
{
  const Vertex &apex = vertices_[face[0]];
  piece[dimension] = apex.position;
  if (dimension == 0)
    return visit(piece, share_of(piece, dimension_));
  Polygon done;
  for (const std::uint16_t v : face)
    for (const std::uint16_t plane : std::span(vertices_[v].planes).first(dimension_)) {
      if (lies_on(apex, plane) || std::find(done.begin(), done.end(), plane) != done.end())
        continue;
      done.push_back(plane);
      Polygon side;
      std::copy_if(face.begin(), face.end(), std::back_inserter(side),
                   [&](std::uint16_t w) { return lies_on(vertices_[w], plane); });
      fill_face({side.data(), side.size()}, dimension - 1, piece, visit);
    }
}

void Polytope::for_each_simplex(const Visit &visit) const
{
  if (std::ssize(vertices_) == dimension_ + 1) { // as most pieces are
    Piece piece{};
    std::ranges::transform(vertices_, piece.begin(), &Vertex::position);
    return visit(piece, share_of(piece, dimension_));
  }
  Polygon all(vertices_.size());
  std::iota(all.begin(), all.end(), 0);
  if (Piece piece{}; !all.empty())
    fill_face({all.data(), all.size()}, dimension_, piece, visit);
}

} // namespace mrock
