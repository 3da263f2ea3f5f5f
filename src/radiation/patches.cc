#include "radiation/surface.h"

#include "base/components.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>

namespace mrock {

namespace {

/// A turn of the normal by one radian counts as a distance of this share of a patch's body.
constexpr double weight_of_a_turn = 0.3;

struct Piece {
  std::vector<Index> faces;
  double body_size = 0; ///< of the connected faces that it has come from
  double body_area = 0;
  std::size_t axis = 0; ///< of the position and the normal, along which it varies most
  double middle = 0;
  double urgency = 0;
};

class Cutter {
public:
  explicit Cutter(const Surface &surface) : surface_(surface) {}

  /// Adds the bodies that the faces of one group make.
  void add_group(const std::vector<Index> &faces)
  {
    for (std::vector<Index> &body : connected_sets(faces)) {
      Piece piece{std::move(body)};
      const Point<3> first = surface_.faces[piece.faces[0]].corners[0];
      for (const Index f : piece.faces) {
        piece.body_size =
            std::max(piece.body_size, norm(surface_.centre(surface_.faces[f]) - first));
        piece.body_area += surface_.faces[f].area;
      }
      add(std::move(piece));
    }
  }

  std::vector<std::vector<Index>> cut_into(std::size_t count) &&
  {
    while (pieces_.size() < count && !pieces_.empty() && pieces_.front().urgency > 0) {
      std::ranges::pop_heap(pieces_, {}, &Piece::urgency);
      const Piece piece = std::move(pieces_.back());
      pieces_.pop_back();
      cut(piece);
    }
    std::vector<std::vector<Index>> all;
    for (Piece &piece : pieces_)
      all.push_back(std::move(piece.faces));
    std::ranges::sort(all);
    return all;
  }

private:
  [[nodiscard]] double feature(const Piece &piece, Index f, std::size_t axis) const
  {
    const Surface::Face &face = surface_.faces[f];
    return axis < 3 ? surface_.centre(face)[axis] / piece.body_size
                    : weight_of_a_turn * face.normal[axis - 3];
  }

  // A small body gets more than its share by area, since it is often the one that matters.
  void add(Piece piece)
  {
    const auto integral = [&](const auto &value) {
      return std::transform_reduce(piece.faces.begin(), piece.faces.end(), 0.0, std::plus(),
                                   [&](Index f) { return surface_.faces[f].area * value(f); });
    };
    const double area = integral([](Index) { return 1; });
    piece.urgency = 0;
    for (std::size_t axis = 0; axis < 6 && piece.faces.size() > 1; ++axis) {
      const double mean = integral([&](Index f) { return feature(piece, f, axis); }) / area;
      const double urgency =
          integral([&](Index f) { return std::pow(feature(piece, f, axis) - mean, 2); }) /
          std::sqrt(piece.body_area);
      if (urgency > piece.urgency)
        std::tie(piece.urgency, piece.axis, piece.middle) = std::tuple(urgency, axis, mean);
    }
    pieces_.push_back(std::move(piece));
    std::ranges::push_heap(pieces_, {}, &Piece::urgency);
  }

  void cut(const Piece &piece)
  {
    std::array<std::vector<Index>, 2> halves;
    for (const Index f : piece.faces)
      halves[feature(piece, f, piece.axis) > piece.middle ? 1 : 0].push_back(f);
    if (halves[0].empty() || halves[1].empty()) // they differ by rounding alone
      halves = {std::vector{piece.faces[0]},
                std::vector(piece.faces.begin() + 1, piece.faces.end())};
    for (const std::vector<Index> &half : halves)
      for (std::vector<Index> &faces : connected_sets(half))
        add({std::move(faces), piece.body_size, piece.body_area});
  }

  [[nodiscard]] std::vector<std::vector<Index>>
  connected_sets(const std::vector<Index> &faces) const
  {
    DisjointSets sets(faces.size());
    std::unordered_map<GlobalIndex, Index> first_at_vertex;
    for (Index i = 0; i < faces.size(); ++i)
      for (int k = 0; k < surface_.dim; ++k)
        sets.join(
            i, first_at_vertex.try_emplace(surface_.faces[faces[i]].vertices[k], i).first->second);
    const ConnectedComponents components = sets.components();
    std::vector<std::vector<Index>> all(components.count);
    for (Index i = 0; i < faces.size(); ++i)
      all[components.of_node[i]].push_back(faces[i]);
    return all;
  }

  const Surface &surface_;
  std::vector<Piece> pieces_; ///< a heap
};

} // namespace

Patches cut_into_patches(const Surface &surface, std::size_t count)
{
  std::map<int, std::vector<Index>> groups;
  for (Index f = 0; f < surface.faces.size(); ++f)
    if (surface.faces[f].group >= 0)
      groups[surface.faces[f].group].push_back(f);
  Cutter cutter(surface);
  for (const auto &[group, faces] : groups)
    cutter.add_group(faces);

  Patches patches{std::vector(surface.faces.size(), Patches::none),
                  std::move(cutter).cut_into(count)};
  for (Index p = 0; p < patches.faces.size(); ++p)
    for (const Index f : patches.faces[p])
      patches.of_face[f] = p;
  return patches;
}

} // namespace mrock
