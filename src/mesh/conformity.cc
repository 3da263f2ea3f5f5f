#include "mesh/conformity.h"

#include "base/range.h"
#include "mesh/box_tree.h"
#include "mesh/contacts.h"
#include "mesh/whole_cell.h"

#include <utility>

namespace mrock {
namespace {

/// The part of one facet that lies over or under another, as seen along the normal of that one.
template <int dim>
class Shadow {
public:
  Shadow(const Facet<dim> &on, const Facet<dim> &of) : on_(on)
  {
    for (const Point<dim> &corner : of.corners)
      corners_[count_++] = on.weights_and_height(corner);
    const double whole = share();
    for (int i = 0; i < dim; ++i)
      clip(i);
    constexpr double sliver = 0.02; // neighbours overlap by less, through rounding or curvature
    is_empty_ = !(share() > sliver * std::min(whole, 1.0));
  }

  [[nodiscard]] bool is_empty() const { return is_empty_; }

  [[nodiscard]] Range heights() const
  {
    Range range = Range::nothing();
    for (int k = 0; k < count_; ++k)
      range.include(corners_[k][dim]);
    return range;
  }

  [[nodiscard]] Point<dim> centre() const
  {
    // GCC 12 vectorizes a sum of the points themselves wrongly, at -O3 in 2D.
    const auto mean = [&](int i) {
      double sum = 0;
      for (int k = 0; k < count_; ++k)
        sum += corners_[k][i];
      return sum / count_;
    };
    Point<dim> centre = mean(dim) * on_.normal;
    for (int i = 0; i < dim; ++i)
      centre = centre + mean(i) * on_.corners[i];
    return centre;
  }

private:
  using Weights = std::array<double, dim + 1>;

  /// Of the facet that it falls on.
  [[nodiscard]] double share() const
  {
    double sum = 0;
    for (int k = 0; k < count_; ++k) {
      const Weights &a = corners_[k];
      const Weights &b = corners_[(k + 1) % count_];
      sum += dim == 2 ? std::abs(a[0] - b[0]) / 2 : a[0] * b[1] - a[1] * b[0];
    }
    return std::abs(sum);
  }

  /// Keeps the part in which weight i is not negative, as Sutherland and Hodgman do.
  void clip(int i)
  {
    const auto old = corners_;
    const int count = std::exchange(count_, 0);
    for (int k = 0; k < count; ++k) {
      const Weights &a = old[k];
      const Weights &b = old[(k + 1) % count];
      if (a[i] >= 0)
        corners_[count_++] = a;
      if ((a[i] >= 0) != (b[i] >= 0)) {
        for (int j = 0; j <= dim; ++j)
          corners_[count_][j] = a[j] + a[i] / (a[i] - b[i]) * (b[j] - a[j]);
        ++count_;
      }
    }
  }

  const Facet<dim> &on_;
  std::array<Weights, 10> corners_{}; ///< each cut adds at most half as many again
  int count_ = 0;
  bool is_empty_ = true;
};

/// The state of find_self_contacts(). It refers to its arguments, and run() is called once.
template <int dim>
class SelfContactSearch {
public:
  SelfContactSearch(const Mesh<dim> &mesh, const ConnectedComponents &parts, const Box<dim> &frame,
                    const std::vector<Facet<dim>> &facets)
      : mesh_(mesh), parts_(parts), frame_(frame), facets_(facets), rounding_(rounding_in(frame)),
        sides_(2 * facets.size()), shared_corners_(facets.size(), 0)
  {}

  SelfContacts run()
  {
    // Facets that look the same way cannot face each other. So a facet matters only near those that
    // look another way, and the tree takes each way for a part and passes over it.
    using Item = typename BoxTree<dim>::Item;
    std::vector<Item> items;
    items.reserve(facets_.size());
    std::array<std::optional<Box<dim>>, 2 * dim> around; // by outlook
    for (Index f = 0; f < facets_.size(); ++f) {
      const Box<dim> box = facets_[f].box();
      const Item &item = items.emplace_back(
          Item{box.widened(narrowest_gap * box.size() + rounding_), outlook(f), f});
      std::optional<Box<dim>> &all = around[item.part];
      all = all.value_or(item.box);
      all->include(item.box.low);
      all->include(item.box.high);
    }
    std::erase_if(items, [&](const Item &item) {
      for (Index way = 0; way < around.size(); ++way)
        if (way != item.part && around[way] && around[way]->meets(item.box))
          return false;
      return true;
    });
    if (items.empty())
      return {};
    const BoxTree<dim> tree(items);
    for (const Item &item : items)
      tree.search(item.box, item.part, [&](Index other) { compare(item.number, other); });
    find_hanging();
    return found_;
  }

private:
  /// The half axis that is nearest to the normal.
  [[nodiscard]] Index outlook(Index f) const
  {
    const Point<dim> &normal = facets_[f].normal;
    const auto largest = std::ranges::max_element(normal, {}, [](double x) { return std::abs(x); });
    return 2 * (largest - normal.begin()) + (*largest > 0 ? 1 : 0);
  }

  /// Bit i says whether corner i is a vertex of the other facet too.
  [[nodiscard]] unsigned corners_shared(const Facet<dim> &facet, const Facet<dim> &other) const
  {
    unsigned bits = 0;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        bits |= facet.vertex(mesh_, i) == other.vertex(mesh_, j) ? 1U << i : 0;
    return bits;
  }

  /// The corners at which the other facet has a distinct vertex, in the same form.
  [[nodiscard]] unsigned corners_doubled(const Facet<dim> &facet, const Facet<dim> &other,
                                         double tolerance) const
  {
    unsigned bits = 0;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        if (facet.vertex(mesh_, i) != other.vertex(mesh_, j) &&
            norm(facet.corners[i] - other.corners[j]) <= tolerance)
          bits |= 1U << i;
    return bits;
  }

  /// The halves of a warped quadrilateral only approximate it, and in a thin shell they may cross
  /// those of the other side.
  [[nodiscard]] bool is_warped(const Facet<dim> &facet) const
  {
    if constexpr (dim == 3) {
      const std::array triangle{facet.vertex(mesh_, 0), facet.vertex(mesh_, 1),
                                facet.vertex(mesh_, 2)};
      for (const FacePoint &point : rule_on_quadrilateral(mesh_, facet.cell, triangle))
        if (std::abs(dot(point.area, facet.normal)) < (1 - 1e-10) * norm(point.area))
          return true;
    }
    return false;
  }

  /// Each pair of facets comes here in both orders.
  void compare(Index f, Index g)
  {
    constexpr double facing = -0.94; // a cosine: hanging nodes may have been moved onto a curve
    constexpr double deep = 0.01;    // of the size of a facet, and more than any rounding
    const Facet<dim> &facet = facets_[f];
    const Facet<dim> &other = facets_[g];
    if (parts_.of_node[facet.vertex(mesh_, 0)] != parts_.of_node[other.vertex(mesh_, 0)] ||
        mesh_.tiles(facet.cell).first == mesh_.tiles(other.cell).first)
      return;
    const double size = std::min(facet.box().size(), other.box().size());
    if (dot(facet.normal, other.normal) < facing)
      compare_facing(f, g, size);
    else if (f < g && corners_shared(facet, other) == 0 && facet.meets(other, -deep * size) &&
             !is_warped(facet) && !is_warped(other))
      add_unmatched(f, g);
  }

  void compare_facing(Index f, Index g, double size)
  {
    constexpr double matching = 1e-3; // of the size of a facet, as six digits may leave corners
    const Facet<dim> &facet = facets_[f];
    const Facet<dim> &other = facets_[g];
    const Shadow<dim> shadow(facet, other);
    if (shadow.is_empty())
      return;

    // The two sides of a thin wall face away from each other, with whole cells between them.
    Simplex<dim> cell = mesh_.simplex(mesh_.cells[facet.cell]);
    for (Point<dim> &corner : cell.corners)
      corner = frame_.to_unit(corner);
    const double thickness = dot(facet.corners[0] - cell.corners[facet.side], facet.normal);
    const Range heights = shadow.heights();
    const bool is_tight =
        heights.magnitude() <= std::min(narrowest_gap * size + rounding_, thickness / 100);
    const bool is_within = std::ranges::min(cell.barycentric(shadow.centre())) > narrowest_gap;
    if (!is_tight && !is_within && heights.centre() < 0)
      return;

    const unsigned shared = corners_shared(facet, other);
    shared_corners_[f] |= shared | is_covered;
    sides_.join(2 * f, 2 * g + 1);
    sides_.join(2 * f + 1, 2 * g);
    if (!is_tight && (!is_within || is_warped(facet) || is_warped(other)))
      return;
    const unsigned doubled = corners_doubled(facet, other, matching * size);
    if (doubled != 0 && !found_.cut)
      found_.cut = f;
    if ((shared | doubled) != all_corners)
      add_unmatched(f, g);
  }

  void add_unmatched(Index f, Index g)
  {
    const auto label = [&](Index k) { return mesh_.cells[facets_[k].cell].faces[facets_[k].side]; };
    if (!found_.unmatched)
      found_.unmatched = f;
    if (!found_.unnamed && label(f) == 0 && label(g) == 0)
      found_.unnamed = f;
  }

  /// One facet with all its corners on the other side may be in the corner of a slit. So this asks
  /// for a whole side.
  void find_hanging()
  {
    std::vector<bool> has_own_vertex(2 * facets_.size(), false);
    for (Index f = 0; f < facets_.size(); ++f)
      if (shared_corners_[f] != 0 && shared_corners_[f] != (all_corners | is_covered))
        has_own_vertex[sides_.representative(2 * f)] = true;
    for (Index f = 0; f < facets_.size(); ++f)
      if (shared_corners_[f] != 0 && !has_own_vertex[sides_.representative(2 * f)]) {
        found_.hanging = f;
        return;
      }
  }

  static constexpr unsigned all_corners = (1U << dim) - 1;
  static constexpr unsigned is_covered = 1U << dim;

  const Mesh<dim> &mesh_;
  const ConnectedComponents &parts_;
  Box<dim> frame_;
  const std::vector<Facet<dim>> &facets_;
  double rounding_;
  DisjointSets sides_; ///< 2 f is the side of a gap that facet f is on, and 2 f + 1 the other one
  std::vector<std::uint8_t> shared_corners_; ///< with the facets that cover each, and is_covered
  SelfContacts found_;
};

} // namespace

template <int dim>
SelfContacts find_self_contacts(const Mesh<dim> &mesh, const ConnectedComponents &parts,
                                const Box<dim> &frame, const std::vector<Facet<dim>> &facets)
{
  return SelfContactSearch<dim>(mesh, parts, frame, facets).run();
}

template SelfContacts find_self_contacts(const Mesh<2> &, const ConnectedComponents &,
                                         const Box<2> &, const std::vector<Facet<2>> &);
template SelfContacts find_self_contacts(const Mesh<3> &, const ConnectedComponents &,
                                         const Box<3> &, const std::vector<Facet<3>> &);

} // namespace mrock
