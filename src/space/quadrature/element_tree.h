#pragma once

#include "space/domain/element.h"

namespace mrock {

/// Elements in nested boxes, so that one enclosure of a formula can settle many of them. A box is
/// divided when a search first enters it, so data with few features build little of the tree.
/// It stores only the numbers of the elements, so the mesh behind Elements::at must outlive it.
class ElementTree {
public:
  explicit ElementTree(Elements elements);

  [[nodiscard]] Index size() const { return elements_.count; }
  [[nodiscard]] Element element(Index i) const { return elements_.at(i); }

  /// Calls settles(box, elements) from the root down, and goes on into the parts of each box for
  /// which that returns false. The smallest parts are single elements.
  using Settles = std::function<bool(const VariableBox &box, std::span<const Index> elements)>;
  void search(const Settles &settles);

private:
  struct Node {
    VariableBox box;
    std::span<Index> elements;
    std::vector<Node> children;
  };

  void search(Node &node, const Settles &settles);
  void divide(Node &node) const;

  Elements elements_;
  std::vector<Index> order_;
  Node root_;
};

} // namespace mrock
