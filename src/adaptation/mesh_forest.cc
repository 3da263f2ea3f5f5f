#include "adaptation/mesh_forest.h"

#include "mesh/numbering.h"
#include "mesh/outer_faces.h"
#include "mesh/refinement.h"
#include "mesh/surface.h"
#include "meshing/materials.h"

#include <set>
#include <stdexcept>

namespace mrock {

namespace {

/// Makes each tile a cell of its own.
template <int dim>
void untile(Mesh<dim> &mesh)
{
  for (Cell<dim> &cell : mesh.cells)
    cell.tile = {};
  mesh.is_tiled = false;
}

std::set<std::vector<std::size_t>> sets_of(const Labels &labels)
{
  return {labels.sets.begin(), labels.sets.end()};
}

} // namespace

std::size_t ForestMesh::vertices() const
{
  return std::visit([](const auto &own) { return own.points.size(); }, mesh);
}

std::array<double, 3> ForestMesh::centre(Index cell) const
{
  std::array<double, 3> x{};
  std::visit(
      [&](const auto &own) { std::ranges::copy(own.simplex(own.cells[cell]).centre(), x.begin()); },
      mesh);
  return x;
}

std::vector<double> ForestMesh::generations() const
{
  std::vector<double> all(leaves.size());
  std::ranges::transform(leaves, all.begin(), &CellId::generation);
  return all;
}

std::vector<double> ForestMesh::diameters() const
{
  std::vector<double> all;
  std::visit(
      [&](const auto &own) {
        for (const auto &cell : own.cells)
          all.push_back(own.simplex(cell).diameter());
      },
      mesh);
  return all;
}

double ForestMesh::size() const
{
  return std::visit([]<int d>(const Mesh<d> &own) { return Box<d>::around(own.points).size(); },
                    mesh);
}

MeshForest::MeshForest(const MeshSettings &settings)
    : settings_(settings), given_(build_open_mesh(settings))
{
  const auto label = [&](auto mesh) {
    add_materials(mesh, settings.materials, given_.notices);
    regions_ = mesh.regions;
    for (const auto &cell : mesh.cells)
      root_regions_.push_back(cell.region);
  };
  std::visit(label, given_.mesh);
}

MeshForest::Leaves MeshForest::roots() const
{
  Leaves all{given_.mesh, {}};
  for (Index root = 0; root < root_count(); ++root)
    all.ids.push_back({root});
  return all;
}

MeshForest::Leaves MeshForest::leaves(const std::function<bool(const CellId &)> &must_be_cut) const
{
  Leaves all{given_.mesh, {}};
  const auto refine = [&](auto &mesh) {
    untile(mesh);
    all.ids = refine_by_name(mesh, must_be_cut, match_sides(mesh, given_.sides));
  };
  std::visit(refine, all.mesh);
  return all;
}

MeshForest::Leaves MeshForest::leaves(std::span<const double> generations) const
{
  std::vector<CellId> ids;
  CellId next;
  for (const double generation : generations) {
    if (!(generation >= 0 && generation <= CellId::deepest))
      break;
    next.generation = static_cast<unsigned>(generation);
    ids.push_back(next);
    next.path = next.last().second + 1;
    next.root += next.path == 0 ? 1 : 0;
  }
  if (next.root == root_count() && next.path == 0)
    if (Leaves all = leaves([&](const CellId &cell) {
          return ids[cell.overlap_with(ids).first].generation > cell.generation;
        });
        all.ids == ids)
      return all;
  throw std::invalid_argument("its cells are not those of a mesh that comes from the given one");
}

// A finer mesh follows the conditions of the materials more closely. But the tables and the
// calibration are those of the materials that the given mesh has.
template <int d>
void MeshForest::find_materials(Mesh<d> &mesh, const ForestMesh &known) const
{
  std::vector<std::string> unheard;
  add_materials(mesh, settings_.materials, unheard);
  if (sets_of(mesh.regions) == sets_of(regions_))
    return;
  mesh.regions = regions_;
  for (Index c = 0; c < mesh.cells.size(); ++c)
    mesh.cells[c].region = root_regions_[known.leaves[c / known.cells_in_a_leaf].root];
}

MeshForest::Grown MeshForest::finish(Leaves leaves, bool is_halved) const
{
  Grown grown{{.leaves = std::move(leaves.ids), .cells_in_a_leaf = is_halved ? 1U << dim() : 1},
              {}};
  const auto work = [&](auto &mesh) {
    if (is_halved) {
      untile(mesh);
      refine_globally(mesh, 1);
    }
    given_.close(mesh, settings_);
    number_vertices(mesh);
    find_materials(mesh, grown.known);

    auto in_order = mesh;
    in_order.keep_vertices(line_by_line(mesh.points));
    grown.known.mesh = std::move(in_order);
    for (const Index cell : sort_cells(mesh))
      grown.for_a_solver.roots.push_back(
          grown.known.leaves[cell / grown.known.cells_in_a_leaf].root);
    grown.for_a_solver.mesh = std::move(mesh);
  };
  std::visit(work, leaves.mesh);
  return grown;
}

bool MeshForest::has_curved_faces() const
{
  const auto work = []<int d>(const Mesh<d> &mesh) {
    if constexpr (d > 1) {
      constexpr double least_bulge = 1e-6; // of the size of the mesh
      std::vector<Facet<d>> facets =
          surface_of(mesh, outer_faces(mesh), Box<d>::around(mesh.points));
      estimate_bulges(mesh, facets);
      for (const Facet<d> &facet : facets)
        for (const double bulge : facet.bulges)
          if (std::abs(bulge) > least_bulge)
            return true;
    }
    return false;
  };
  return !settings_.is_a_shape() && std::visit(work, given_.mesh);
}

} // namespace mrock
