#pragma once

#include "base/assertions.h"
#include "base/index.h"
#include "mesh/box.h"

#include <optional>

namespace mrock {

/// Holds boxes around pieces of a mesh's parts, and finds those of other parts that a box meets.
/// Branches within one part are passed over at once, so a search far from other parts is short.
/// It owns its items, and does not change once it is built.
template <int dim>
class BoxTree {
public:
  struct Item {
    Box<dim> box;
    Index part;
    Index number; ///< the caller's
  };

  explicit BoxTree(std::vector<Item> items) : items_(std::move(items))
  {
    MROCK_ASSERT(!items_.empty(), "there is something to search");
    grow(0, items_.size());
  }

  /// Calls visit(number) for each item that meets the box and is not of that part.
  template <typename Visit>
  void search(const Box<dim> &box, Index part, const Visit &visit) const
  {
    for (std::size_t b = 0; b < branches_.size();) {
      const Branch &branch = branches_[b];
      const bool is_entered = branch.only_part != part && branch.box.meets(box);
      if (is_entered && branch.is_leaf())
        for (const Item &item : std::span(items_).subspan(branch.first, branch.count))
          if (item.part != part && item.box.meets(box))
            visit(item.number);
      b = is_entered ? b + 1 : branch.next;
    }
  }

private:
  /// A range of items. Its two halves follow it, unless it is a leaf.
  struct Branch {
    Box<dim> box;
    std::optional<Index> only_part;
    Index first;
    Index count;
    Index next = 0; ///< the first branch that is not within this one

    [[nodiscard]] bool is_leaf() const { return count <= 8; }
  };

  void grow(Index first, Index count)
  {
    const auto items = std::span(items_).subspan(first, count);
    Branch branch{items.front().box, items.front().part, first, count};
    Box<dim> corners{branch.box.low, branch.box.low};
    for (const Item &item : items) {
      branch.box.include(item.box.low);
      branch.box.include(item.box.high);
      corners.include(item.box.low);
      if (branch.only_part != item.part)
        branch.only_part.reset();
    }
    const std::size_t position = branches_.size();
    branches_.push_back(branch);
    if (!branch.is_leaf()) {
      const Point<dim> spread = corners.high - corners.low;
      const auto axis = std::max_element(spread.begin(), spread.end()) - spread.begin();
      const Index half = count / 2;
      std::nth_element(
          items.begin(), items.begin() + half, items.end(),
          [&](const Item &a, const Item &b) { return a.box.low[axis] < b.box.low[axis]; });
      grow(first, half);
      grow(first + half, count - half);
    }
    branches_[position].next = branches_.size();
  }

  std::vector<Item> items_;
  std::vector<Branch> branches_;
};

} // namespace mrock
