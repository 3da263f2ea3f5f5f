#include "mesh/contacts.h"

#include "mesh/box_tree.h"

#include <map>
#include <numeric>
#include <set>

namespace mrock {
namespace {

/// The smooth surface is only estimated, so it may lie this many times as far from a facet.
constexpr double bulge_allowance = 1.5;

/// The state of find_contacts(). It refers to the arguments, and run() is called once.
template <int dim>
class ContactSearch {
public:
  ContactSearch(const Mesh<dim> &mesh, const ConnectedComponents &parts, const Box<dim> &frame,
                const std::vector<Facet<dim>> &facets, std::size_t most)
      : mesh_(mesh), parts_(parts), facets_(facets), most_(most), rounding_(rounding_in(frame))
  {}

  std::vector<Contact> run()
  {
    search_surfaces();
    search_interiors();
    for (const auto &[pair, contact] : on_bulges_)
      if (!with_gap_.contains(pair))
        add(contact);
    std::vector<Contact> contacts;
    contacts.reserve(found_.size());
    for (const auto &[pair, contact] : found_)
      contacts.push_back(contact);
    return contacts;
  }

private:
  using Items = std::vector<typename BoxTree<dim>::Item>;
  using Pair = std::pair<Index, Index>; ///< of parts, ascending

  [[nodiscard]] Index part_of(Index cell) const
  {
    return parts_.of_node[mesh_.cells[cell].vertices[0]];
  }

  [[nodiscard]] Pair pair_of(const Contact &contact) const
  {
    return std::minmax({part_of(contact.cell), part_of(contact.other_cell)});
  }

  [[nodiscard]] bool is_done() const { return found_.size() == most_; }

  void add(const Contact &contact)
  {
    if (!is_done())
      found_.try_emplace(pair_of(contact), contact);
  }

  [[nodiscard]] double tolerance(const Facet<dim> &facet) const
  {
    return narrowest_gap * facet.box().size() + rounding_;
  }

  /// How far from a facet another part may lie and yet touch. A quadratic bulge is highest in the
  /// middle, with at most 4/3 of what it has on the edges.
  [[nodiscard]] double margin(const Facet<dim> &facet) const
  {
    const double bulge = *std::max_element(facet.bulges.begin(), facet.bulges.end());
    return tolerance(facet) + bulge_allowance * 4 / 3 * std::max(bulge, 0.0);
  }

  void search_surfaces()
  {
    const std::vector<Facet<dim>> &facets = facets_;
    const auto reach = [&](const Facet<dim> &facet) { return facet.box().widened(margin(facet)); };
    Items items;
    items.reserve(facets.size());
    for (Index f = 0; f < facets.size(); ++f)
      items.push_back({reach(facets[f]), part_of(facets[f].cell), f});
    const BoxTree<dim> tree(std::move(items));
    for (Index f = 0; f < facets.size(); ++f) {
      if (is_done())
        return;
      tree.search(reach(facets[f]), part_of(facets[f].cell),
                  [&](Index other) { compare(facets[f], facets[other]); });
    }
  }

  /// Each pair of facets comes here in both orders.
  void compare(const Facet<dim> &facet, const Facet<dim> &other)
  {
    const Contact contact{facet.cell, other.cell};
    const Pair pair = pair_of(contact);
    if (found_.contains(pair))
      return;
    if (facet.cell < other.cell && facet.meets(other, std::min(tolerance(facet), tolerance(other))))
      add(contact);
    if (dot(facet.normal, other.normal) > -0.5 || curving(facet) <= tolerance(facet))
      return;

    // The facet is convex, and faces the other. If a corner of it lies under the other part and
    // does not reach it, that shows a true gap.
    for (const Point<dim> &corner : facet.corners)
      if (other.elevation(corner))
        with_gap_.insert(pair);
    const auto heights = facet.elevation(other.centre());
    if (heights && curving(other) < -tolerance(other) &&
        std::abs(heights->of_point) <= bulge_allowance * heights->of_surface)
      on_bulges_.try_emplace(pair, contact);
  }

  /// Positive where the surface is convex.
  static double curving(const Facet<dim> &facet)
  {
    return std::reduce(facet.bulges.begin(), facet.bulges.end());
  }

  /// A part whose surface meets no other lies wholly inside another or not at all, so one of its
  /// points tells.
  void search_interiors()
  {
    const auto centre = [&](Index cell) { return mesh_.simplex(mesh_.cells[cell]).centre(); };
    Items samples;
    std::vector<bool> is_sampled(parts_.count);
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell)
      if (!is_sampled[part_of(cell)]) {
        is_sampled[part_of(cell)] = true;
        samples.push_back({{centre(cell), centre(cell)}, part_of(cell), cell});
      }
    const BoxTree<dim> tree(std::move(samples));
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) {
      if (is_done())
        return;
      const Simplex<dim> simplex = mesh_.simplex(mesh_.cells[cell]);
      tree.search(Box<dim>::around(simplex.corners), part_of(cell), [&](Index sample) {
        const auto weights = simplex.barycentric(centre(sample));
        if (*std::min_element(weights.begin(), weights.end()) >= -1e-9)
          add({cell, sample});
      });
    }
  }

  const Mesh<dim> &mesh_;
  const ConnectedComponents &parts_;
  const std::vector<Facet<dim>> &facets_;
  std::size_t most_;
  double rounding_; ///< of a coordinate of a facet
  std::map<Pair, Contact> found_;
  std::map<Pair, Contact> on_bulges_; ///< a concave facet lies on the other's smooth surface
  std::set<Pair> with_gap_;           ///< these are apart, unless their facets meet
};

} // namespace

template <int dim>
std::vector<Contact> find_contacts(const Mesh<dim> &mesh, const ConnectedComponents &parts,
                                   const Box<dim> &frame, const std::vector<Facet<dim>> &facets,
                                   std::size_t most)
{
  MROCK_ASSERT(parts.of_node.size() == mesh.points.size(), "the parts are those of the mesh");
  if (parts.count < 2)
    return {};
  return ContactSearch<dim>(mesh, parts, frame, facets, most).run();
}

template std::vector<Contact> find_contacts(const Mesh<2> &, const ConnectedComponents &,
                                            const Box<2> &, const std::vector<Facet<2>> &,
                                            std::size_t);
template std::vector<Contact> find_contacts(const Mesh<3> &, const ConnectedComponents &,
                                            const Box<3> &, const std::vector<Facet<3>> &,
                                            std::size_t);

} // namespace mrock
