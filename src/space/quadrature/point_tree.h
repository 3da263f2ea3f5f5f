#pragma once

#include "formulas/enclosure.h"
#include "space/domain/point_set.h"

namespace mrock {

/// Points in nested boxes, so that a formula which is zero far from a spot is sampled near it
/// alone. The constructor builds the whole tree, and keeps no reference to the points.
class PointTree {
public:
  explicit PointTree(const PointSet &points);

  /// The points at which the bounds of the formula do not show it to be below the cut-off.
  [[nodiscard]] std::vector<Index> near(Encloser &formula, double t, double cut_off) const;

private:
  struct Node {
    VariableBox box;
    Index first, last; ///< in the order
    Index end = 0;     ///< of the nodes in it, which follow it
  };

  void add_node(const PointSet &points, Index first, Index last);

  std::vector<Index> order_;
  std::vector<Node> nodes_;
};

} // namespace mrock
