#include "mesh/whole_cell.h"

#include <map>
#include <utility>

namespace mrock {
namespace {

/// A corner of a child is the centre of some corners of its parent, which are the bits of a set.
using CornerSet = unsigned;
using Child = std::vector<CornerSet>;

/// The child at each corner of a quadrilateral.
std::vector<Child> quadrilateral_children()
{
  return {{1, 3, 15, 9}, {3, 2, 6, 15}, {15, 6, 4, 12}, {9, 15, 12, 8}};
}

std::vector<Child> triangle_children()
{
  return {{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {3, 6, 5}};
}

/// Two layers of them, between a bottom and a top with this many corners.
std::vector<Child> extruded(const std::vector<Child> &bottom, int corners)
{
  const std::array<CornerSet, 3> levels{1, 1 + (1U << corners), 1U << corners};
  std::vector<Child> children;
  for (const Child &base : bottom)
    for (int layer = 0; layer < 2; ++layer) {
      Child &child = children.emplace_back();
      for (const CornerSet level : {levels[layer], levels[layer + 1]})
        for (const CornerSet set : base)
          child.push_back(set * level);
    }
  return children;
}

std::vector<Child> children_of(int dim, int count)
{
  if (dim == 2)
    return count == 3 ? triangle_children() : quadrilateral_children();
  if (count > 5)
    return extruded(count == 6 ? triangle_children() : quadrilateral_children(), count / 2);
  if (count == 4)
    return {{1, 3, 5, 9},  {3, 2, 6, 10}, {5, 6, 4, 12},  {9, 10, 12, 8},
            {3, 5, 9, 10}, {3, 5, 6, 10}, {5, 9, 10, 12}, {5, 6, 10, 12}};

  // A pyramid has one at each corner, one that hangs from the top one, and tetrahedra between them.
  constexpr CornerSet top = 16;
  std::vector<Child> children{{17, 18, 20, 24, top}, {17, 24, 20, 18, 15}};
  for (int k = 0; Child child : quadrilateral_children()) {
    const CornerSet own = 1U << k;
    const CornerSet next = 1U << (++k % 4);
    child.push_back(own | top);
    children.push_back(std::move(child));
    children.push_back({own | next, own | top, next | top, 15});
  }
  return children;
}

template <int dim>
class Refiner {
public:
  explicit Refiner(Mesh<dim> &mesh) : mesh_(mesh) {}

  void run()
  {
    for (Index c = 0; c < mesh_.cells.size(); c = mesh_.tiles(c).second) {
      parent_ = mesh_.reach(c);
      find_labels(c);
      for (const Child &child : children_of(dim, parent_.count))
        add(child, mesh_.cells[c].region);
    }
    mesh_.cells = std::move(cells_);
  }

private:
  void find_labels(Index first)
  {
    labels_.clear();
    for (const std::vector<int> &face : faces_of(dim, parent_.count)) {
      CornerSet set = 0;
      for (const int corner : face)
        set |= 1U << corner;
      for (auto [c, end] = mesh_.tiles(first); c < end; ++c) {
        const Cell<dim> &tile = mesh_.cells[c];
        for (int side = 0; side <= dim; ++side)
          if ((set_of(side, [&](int k) { return 1U << tile.tile.corner(k); }) & ~set) == 0)
            labels_[set] = tile.faces[side];
      }
    }
  }

  /// The corners of the parent that the face of a simplex opposite this side is made of.
  template <typename SetOfCorner>
  static CornerSet set_of(int side, const SetOfCorner &of_corner)
  {
    CornerSet set = 0;
    for (int k = 0; k <= dim; ++k)
      set |= k == side ? 0 : of_corner(k);
    return set;
  }

  Index centre_of(CornerSet set)
  {
    std::vector<Index> vertices;
    for (int k = 0; k < parent_.count; ++k)
      if ((set >> k & 1) != 0)
        vertices.push_back(parent_.vertices[k]);
    if (vertices.size() == 1)
      return vertices[0];
    std::ranges::sort(vertices);
    const auto [found, is_new] = centres_.try_emplace(vertices, mesh_.points.size());
    if (is_new) {
      Point<dim> sum{};
      for (const Index vertex : vertices)
        sum = sum + mesh_.points[vertex];
      mesh_.points.push_back(1.0 / vertices.size() * sum);
    }
    return found->second;
  }

  void add(const Child &child, Label region)
  {
    std::vector<Index> vertices;
    std::vector<Point<3>> places(child.size());
    for (std::size_t k = 0; k < child.size(); ++k) {
      vertices.push_back(centre_of(child[k]));
      std::ranges::copy(mesh_.points[vertices[k]], places[k].begin());
    }
    for (bool is_first = true; const std::vector<int> &corners : tiling_of(dim, places)) {
      Cell<dim> &cell = cells_.emplace_back(Cell<dim>{.region = region});
      if (child.size() > dim + 1)
        cell.tile = Tile(static_cast<int>(child.size()), corners, std::exchange(is_first, false));
      for (int side = 0; side <= dim; ++side) {
        cell.vertices[side] = vertices[corners[side]];
        const CornerSet own = set_of(side, [&](int k) { return child[corners[k]]; });
        for (const auto &[face, label] : labels_)
          cell.faces[side] = (own & ~face) == 0 ? label : cell.faces[side];
      }
    }
  }

  Mesh<dim> &mesh_;
  Corners parent_;
  std::map<CornerSet, Label> labels_; ///< of the parent's faces
  std::map<std::vector<Index>, Index> centres_;
  std::vector<Cell<dim>> cells_;
};

} // namespace

template <int dim>
void refine_whole_cells(Mesh<dim> &mesh)
{
  Refiner<dim>(mesh).run();
}

template void refine_whole_cells(Mesh<1> &);
template void refine_whole_cells(Mesh<2> &);
template void refine_whole_cells(Mesh<3> &);

} // namespace mrock
