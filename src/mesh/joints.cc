#include "mesh/joints.h"

#include "base/text.h"
#include "mesh/box.h"
#include "mesh/conformity.h"
#include "mesh/contacts.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// The groups of a cell, or nothing if it has none.
template <int dim>
std::string groups_of(const Mesh<dim> &mesh, Index cell)
{
  std::vector<std::string> names;
  for (const std::size_t position : mesh.regions.sets[mesh.cells[cell].region]) {
    const Group &group = mesh.regions.groups[position];
    names.push_back(group.name.empty() ? fmt::format("group {}", group.number) : quote(group.name));
  }
  return fmt::format("{}", fmt::join(names, "/"));
}

/// The box around the part that holds a cell.
template <int dim>
std::string extent_of(const Mesh<dim> &mesh, const ConnectedComponents &parts, Index cell)
{
  const Index start = mesh.cells[cell].vertices[0];
  Box<dim> box{mesh.points[start], mesh.points[start]};
  for (Index vertex = 0; vertex < mesh.points.size(); ++vertex)
    if (parts.of_node[vertex] == parts.of_node[start])
      box.include(mesh.points[vertex]);
  std::array<std::string, dim> sides;
  for (int d = 0; d < dim; ++d)
    sides[d] = fmt::format("[{:g}, {:g}]", box.low[d], box.high[d]);
  return fmt::format("{}", fmt::join(sides, " x "));
}

/// Names both parts by their groups, and by where they lie if those do not tell them apart.
template <int dim>
std::string describe(const Mesh<dim> &mesh, const ConnectedComponents &parts,
                     const Contact &contact)
{
  const auto name = [&](Index cell, Index other) {
    std::string groups = groups_of(mesh, cell);
    if (!groups.empty() && groups != groups_of(mesh, other))
      return groups;
    return fmt::format("{} in {}", groups.empty() ? "the part" : groups,
                       extent_of(mesh, parts, cell));
  };
  const Simplex<dim> a = mesh.simplex(mesh.cells[contact.cell]);
  const Simplex<dim> b = mesh.simplex(mesh.cells[contact.other_cell]);
  return fmt::format("{} and {}, near ({:g})", name(contact.cell, contact.other_cell),
                     name(contact.other_cell, contact.cell),
                     fmt::join((a.diameter() < b.diameter() ? a : b).centre(), ", "));
}

/// The vertices that lie at the same place as an earlier one of their part.
template <int dim>
std::vector<Index> repeated_vertices(const Mesh<dim> &mesh, const ConnectedComponents &parts)
{
  // Sides that were meshed apart agree only up to rounding, so compare places on a fine grid.
  const auto box = Box<dim>::around(mesh.points);
  std::vector<std::pair<std::array<std::int64_t, dim + 1>, Index>> places(mesh.points.size());
  for (Index i = 0; i < places.size(); ++i) {
    const Point<dim> unit = box.to_unit(mesh.points[i]);
    for (int d = 0; d < dim; ++d)
      places[i].first[d] = std::llround(unit[d] / same_place);
    places[i].first[dim] = parts.of_node[i];
    places[i].second = i;
  }
  std::sort(places.begin(), places.end());

  std::vector<Index> repeated;
  for (std::size_t i = 1; i < places.size(); ++i)
    if (places[i].first == places[i - 1].first)
      repeated.push_back(places[i].second);
  return repeated;
}

} // namespace

template <int dim>
std::optional<Misfit> check_joints(const Mesh<dim> &mesh, std::span<const std::uint8_t> outer,
                                   std::vector<std::string> &notices)
{
  constexpr std::size_t shown = 8; // places in the notice, which must stay readable
  const ConnectedComponents parts = connected_parts(mesh);
  const auto frame = Box<dim>::around(mesh.points);
  std::vector<Facet<dim>> facets = surface_of(mesh, outer, frame);
  const auto place_of = [&](Index f) {
    const auto [vertices, areas] = mesh.face(mesh.cells[facets[f].cell], facets[f].side);
    Point<dim> centre{};
    for (const Index vertex : vertices)
      centre = centre + 1.0 / dim * mesh.points[vertex];
    return fmt::format("({:g})", fmt::join(centre, ", "));
  };

  const SelfContacts own = find_self_contacts(mesh, parts, frame, facets);
  if (own.hanging)
    return Misfit{
        facets[*own.hanging].cell,
        fmt::format("the mesh is not conforming near {}: it has a hanging node, or a face "
                    "that its two sides cut differently\nNeighbours must share whole "
                    "faces. Export the mesh before its adaptive refinement and use Cell "
                    "size or Global refinements, or mesh it again.",
                    place_of(*own.hanging))};
  if (own.unnamed && !own.cut)
    return Misfit{facets[*own.unnamed].cell,
                  fmt::format("the mesh is not conforming near {}: faces touch or cross there, and "
                              "their corners do not match\nJoin the two sides, as BooleanFragments "
                              "in Gmsh does. If it is a slit, put its faces into a boundary group.",
                              place_of(*own.unnamed))};

  if (parts.count > 1)
    estimate_bulges(mesh, facets);
  std::vector<std::string> places;
  for (const Contact &contact : find_contacts(mesh, parts, frame, facets, shown + 1))
    places.push_back(places.size() < shown ? describe(mesh, parts, contact) : "and more");
  if (const std::vector<Index> repeated = repeated_vertices(mesh, parts); !repeated.empty())
    places.push_back(fmt::format("the two sides of a cut, where distinct nodes have the same "
                                 "position ({} in all, one at ({:g}))",
                                 repeated.size(), fmt::join(mesh.points[repeated.front()], ", ")));
  else if (own.cut && !own.unmatched)
    places.push_back("the two sides of a cut, near " + place_of(*own.cut));
  if (own.unmatched)
    places.push_back("faces that do not match, near " + place_of(*own.unmatched));
  if (!places.empty())
    notices.push_back(fmt::format("{} without sharing their vertices, so no "
                                  "heat flows between them there: {}. To join them, use "
                                  "BooleanFragments in Gmsh or merge their nodes in your mesher, "
                                  "or give the faces a Contact conductance.",
                                  unjoined_parts, fmt::join(places, "; ")));
  return std::nullopt;
}

template std::optional<Misfit> check_joints(const Mesh<2> &, std::span<const std::uint8_t>,
                                            std::vector<std::string> &);
template std::optional<Misfit> check_joints(const Mesh<3> &, std::span<const std::uint8_t>,
                                            std::vector<std::string> &);

} // namespace mrock
