#pragma once

#include "mesh/mesh.h"
#include "mesh/other_parts.h"

#include <unordered_map>

/// What uniform refinement and bisection share.
namespace mrock {

/// A corner of a child: the midpoint of these two corners of its parent, which may be the same.
using ChildCorner = std::array<int, 2>;

/// Splits cells at the midpoints of their edges, and makes each midpoint once. It appends them to
/// the points that it is given, which must outlive it. Use one for all cells that share edges.
template <int dim>
class Subdivision {
public:
  explicit Subdivision(std::vector<Point<dim>> &points, OtherParts *others = nullptr)
      : points_(points), others_(others)
  {}

  [[nodiscard]] bool is_split(Index a, Index b) const { return midpoints_.contains(key(a, b)); }

  /// The child with these corners. A face of it that lies in one of the parent's takes its label.
  Cell<dim> child(const Cell<dim> &parent, const std::array<ChildCorner, dim + 1> &corners)
  {
    Cell<dim> child{.region = parent.region};
    for (int i = 0; i <= dim; ++i) {
      child.vertices[i] = midpoint(parent.vertices[corners[i][0]], parent.vertices[corners[i][1]]);
      std::array<bool, dim + 1> is_touched{};
      for (int j = 0; j <= dim; ++j)
        if (j != i)
          is_touched[corners[j][0]] = is_touched[corners[j][1]] = true;
      for (int j = 0; j <= dim; ++j)
        if (!is_touched[j])
          child.faces[i] = parent.faces[j];
    }
    return child;
  }

  Index midpoint(Index a, Index b)
  {
    if (a == b)
      return a;
    const auto [entry, is_new] = midpoints_.try_emplace(key(a, b), points_.size());
    if (is_new) {
      points_.push_back(0.5 * (points_[a] + points_[b]));
      if (others_ != nullptr)
        others_->note_midpoint(a, b);
    }
    return entry->second;
  }

private:
  static std::uint64_t key(Index a, Index b)
  {
    return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  }

  std::vector<Point<dim>> &points_;
  OtherParts *others_;
  std::unordered_map<std::uint64_t, Index> midpoints_;
};

/// Exchanges two corners of a cell, and the faces opposite them.
template <int dim>
void swap_corners(Cell<dim> &cell, int i, int j)
{
  std::swap(cell.vertices[i], cell.vertices[j]);
  std::swap(cell.faces[i], cell.faces[j]);
}

} // namespace mrock
