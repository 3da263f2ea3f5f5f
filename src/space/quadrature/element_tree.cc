#include "space/quadrature/element_tree.h"

#include <numeric>

namespace mrock {
namespace {

/// So few elements are offered one by one, which saves the memory of a node for each.
constexpr std::size_t most_in_a_leaf = 12;

/// Each division reads all elements of its node. So a node with more than this gets eight bins
/// along its longest side instead of two, which does three levels in one pass.
constexpr std::size_t elements_of_a_large_node = 200'000;

const VariableBox no_box{Range::nothing(), Range::nothing(), Range::nothing()};

void include(VariableBox &box, const VariableBox &other)
{
  for (int d = 0; d < 3; ++d)
    box[d].include(other[d]);
}

} // namespace

ElementTree::ElementTree(Elements elements) : elements_(std::move(elements)), root_{no_box} {}

void ElementTree::search(const Settles &settles)
{
  if (size() == 0)
    return;
  if (order_.empty()) {
    order_.resize(size());
    std::iota(order_.begin(), order_.end(), 0);
    root_.elements = order_;
    for (const Index i : order_)
      include(root_.box, element(i).box());
  }
  search(root_, settles);
}

void ElementTree::search(Node &node, const Settles &settles)
{
  if (settles(node.box, node.elements) || node.elements.size() == 1)
    return;
  if (node.children.empty() && node.elements.size() > most_in_a_leaf)
    divide(node);
  for (Node &child : node.children)
    search(child, settles);
  if (!node.children.empty())
    return;
  for (std::size_t k = 0; k < node.elements.size(); ++k)
    settles(element(node.elements[k]).box(), node.elements.subspan(k, 1));
}

// Sorts the elements into a grid of bins, by their centres.
void ElementTree::divide(Node &node) const
{
  const int most_bins = node.elements.size() > elements_of_a_large_node ? 8 : 2;
  const double longest = std::max({node.box[0].width(), node.box[1].width(), node.box[2].width()});
  std::array<int, 3> bins{};
  for (int d = 0; d < 3; ++d)
    bins[d] = std::max(1, static_cast<int>(std::round(most_bins * node.box[d].width() / longest)));

  std::vector<VariableBox> boxes(bins[0] * bins[1] * bins[2], no_box);
  std::vector<std::vector<Index>> members(boxes.size());
  for (const Index i : node.elements) {
    const VariableBox box = element(i).box();
    int bin = 0;
    for (int d = 0; d < 3; ++d)
      if (bins[d] > 1) {
        const double place = (box[d].centre() - node.box[d].low) / node.box[d].width();
        bin = bin * bins[d] + std::min(static_cast<int>(place * bins[d]), bins[d] - 1);
      }
    include(boxes[bin], box);
    members[bin].push_back(i);
  }

  std::span<Index> rest = node.elements;
  for (std::size_t bin = 0; bin < boxes.size(); ++bin) {
    // Large elements may keep all the centres in one bin. Then any halves will do.
    const std::size_t size = members[bin].size();
    if (size == node.elements.size()) {
      for (const auto half : {rest.first(size / 2), rest.subspan(size / 2)}) {
        Node &child = node.children.emplace_back(Node{no_box, half});
        for (const Index i : half)
          include(child.box, element(i).box());
      }
    } else if (size > 0) {
      std::copy(members[bin].begin(), members[bin].end(), rest.begin());
      node.children.push_back({boxes[bin], rest.first(size)});
      rest = rest.subspan(size);
    }
  }
}

} // namespace mrock
