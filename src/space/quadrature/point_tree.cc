#include "space/quadrature/point_tree.h"

#include <numeric>

namespace mrock {

PointTree::PointTree(const PointSet &points) : order_(points.size())
{
  std::iota(order_.begin(), order_.end(), 0);
  if (!order_.empty())
    add_node(points, 0, order_.size());
}

void PointTree::add_node(const PointSet &points, Index first, Index last)
{
  constexpr Index most_in_a_leaf = 128; // their values cost about as much as two enclosures
  VariableBox box{Range::nothing(), Range::nothing(), Range::nothing()};
  for (Index k = first; k < last; ++k)
    for (unsigned d = var::x; d <= var::z; ++d)
      box[d].include(points.coordinate(order_[k], d));
  const std::size_t own = nodes_.size();
  nodes_.push_back({box, first, last});
  if (last - first > most_in_a_leaf) {
    const unsigned longest = std::ranges::max_element(box, {}, &Range::width) - box.begin();
    const Index middle = std::midpoint(first, last);
    std::nth_element(order_.begin() + first, order_.begin() + middle, order_.begin() + last,
                     [&](Index a, Index b) {
                       return points.coordinate(a, longest) < points.coordinate(b, longest);
                     });
    add_node(points, first, middle);
    add_node(points, middle, last);
  }
  nodes_[own].end = nodes_.size();
}

std::vector<Index> PointTree::near(Encloser &formula, double t, double cut_off) const
{
  std::vector<Index> found;
  for (Index k = 0; k < nodes_.size();) {
    auto [box, first, last, end] = nodes_[k];
    box[var::t] = t;
    const Range values = formula.over(box).value;
    const bool is_far = values.magnitude() <= cut_off;
    const bool is_near = !is_far && (end == k + 1 || values.least_magnitude() > cut_off);
    if (is_near)
      found.insert(found.end(), order_.begin() + first, order_.begin() + last);
    k = is_far || is_near ? end : k + 1;
  }
  return found;
}

} // namespace mrock
