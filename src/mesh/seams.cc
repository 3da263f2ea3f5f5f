#include "mesh/seams.h"

#include "base/components.h"
#include "mesh/face_matching.h"
#include "mesh/whole_cell.h"

#include <map>
#include <utility>

namespace mrock {
namespace {

/// The cells that have a vertex on a contact.
template <int dim>
std::vector<Index> cells_at_contacts(const Mesh<dim> &mesh, const std::vector<bool> &is_contact,
                                     std::vector<bool> &is_on_contact)
{
  is_on_contact.assign(mesh.points.size(), false);
  for (const Cell<dim> &cell : mesh.cells)
    for (int side = 0; side <= dim; ++side)
      if (is_contact[cell.faces[side]])
        for (const Index vertex : mesh.face(cell, side).first)
          is_on_contact[vertex] = true;
  std::vector<Index> cells;
  for (Index c = 0; c < mesh.cells.size(); ++c)
    if (std::ranges::any_of(mesh.cells[c].vertices, [&](Index i) { return is_on_contact[i]; }))
      cells.push_back(c);
  return cells;
}

} // namespace

template <int dim>
Weld weld_contacts(Mesh<dim> &mesh, const std::vector<bool> &is_contact)
{
  const std::vector<OuterFace<dim>> faces = sorted_outer_faces(mesh);
  DisjointSets same(mesh.points.size());
  Weld weld;
  for (const OuterFace<dim> &face : faces) {
    const Label label = mesh.cells[face.cell].faces[face.side];
    if (!is_contact[label])
      continue;
    const auto twin = twin_of<dim>(mesh, face, faces, std::identity());
    if (!twin)
      return {.stray = {{label, {face.centre.begin(), face.centre.end()}}}};
    for (int k = 0; k < dim; ++k)
      same.join(face.vertices[k], twin->vertices[k]);
    const std::array labels{label, std::exchange(mesh.cells[twin->cell].faces[twin->side], label)};
    if (labels[1] != label && std::count(weld.labels.begin(), weld.labels.end(), labels) == 0)
      weld.labels.push_back(labels);
    ++weld.faces;
  }
  merge_vertices(mesh, [&](Index vertex) -> Index { return same.representative(vertex); });
  return weld;
}

// Two corners of cells stay one vertex if faces that are no contact lead from one to the other.
template <int dim>
void cut_contacts(Mesh<dim> &mesh, const std::vector<bool> &is_contact)
{
  std::vector<bool> is_on_contact;
  const std::vector<Index> cells = cells_at_contacts(mesh, is_contact, is_on_contact);
  const auto corner = [&](Index k, Index vertex) -> Index {
    const auto &vertices = mesh.cells[cells[k]].vertices;
    return k * (dim + 1) + (std::find(vertices.begin(), vertices.end(), vertex) - vertices.begin());
  };
  DisjointSets joined(cells.size() * (dim + 1));
  std::map<std::array<Index, dim>, Index> first_cells; // of the faces
  std::vector<Link> links;                             // between corners
  for (Index k = 0; k < cells.size(); ++k)
    for (int side = 0; side <= dim; ++side) {
      auto [vertices, areas] = mesh.face(mesh.cells[cells[k]], side);
      if constexpr (dim == 3)
        share_quadrilateral(mesh, cells[k], vertices, areas);
      const Label label = mesh.cells[cells[k]].faces[side];
      auto key = vertices;
      std::sort(key.begin(), key.end());
      const Index other = first_cells.try_emplace(key, k).first->second;
      if (other == k)
        continue;
      for (int i = 0; i < dim; ++i)
        if (is_contact[label])
          links.push_back({{corner(k, vertices[i]), corner(other, vertices[i])}, areas[i], label});
        else
          joined.join(corner(k, vertices[i]), corner(other, vertices[i]));
    }

  const auto vertex_at = [&](Index position) -> Index & {
    return mesh.cells[cells[position / (dim + 1)]].vertices[position % (dim + 1)];
  };
  std::map<Index, Index> new_vertices; // by set of corners
  std::vector<bool> is_taken(mesh.points.size(), false);
  for (Index position = 0; position < cells.size() * (dim + 1); ++position)
    if (const Index old = vertex_at(position); is_on_contact[old]) {
      const auto [entry, is_new] = new_vertices.try_emplace(joined.representative(position), old);
      if (is_new && is_taken[old]) {
        entry->second = mesh.points.size();
        mesh.points.push_back(Point<dim>(mesh.points[old]));
      }
      is_taken[old] = true;
      vertex_at(position) = entry->second;
    }

  std::map<std::tuple<Index, Index, Label>, double> areas;
  for (const auto &[ends, area, label] : links)
    if (const Index a = vertex_at(ends[0]), b = vertex_at(ends[1]); a != b)
      areas[{std::min(a, b), std::max(a, b), label}] += area;
  for (const auto &[key, area] : areas)
    mesh.links.push_back({{std::get<0>(key), std::get<1>(key)}, area, std::get<2>(key)});
}

template Weld weld_contacts(Mesh<2> &, const std::vector<bool> &);
template Weld weld_contacts(Mesh<3> &, const std::vector<bool> &);
template void cut_contacts(Mesh<2> &, const std::vector<bool> &);
template void cut_contacts(Mesh<3> &, const std::vector<bool> &);

} // namespace mrock
