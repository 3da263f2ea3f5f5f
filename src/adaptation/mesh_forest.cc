#include "adaptation/mesh_forest.h"

#include "distribution/shared_vertices.h"
#include "mesh/numbering.h"
#include "mesh/outer_faces.h"
#include "mesh/refinement.h"
#include "mesh/shapes.h"
#include "mesh/surface.h"
#include "meshing/materials.h"

#include <numeric>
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

template <int dim>
bool has_twins(const Mesh<dim> &mesh)
{
  const std::vector<Index> order = line_by_line(mesh.points);
  return std::ranges::adjacent_find(order, {}, [&](Index i) { return mesh.points[i]; }) !=
         order.end();
}

template <typename Value>
std::vector<Value> picked(const std::vector<Value> &values, std::span<const Index> positions)
{
  std::vector<Value> result(positions.size());
  std::ranges::transform(positions, result.begin(), [&](Index k) { return values[k]; });
  return result;
}

/// A mesh is mostly refined in a few roots that lie together, so neighbours go to different
/// processes.
constexpr unsigned runs_of_roots = 1024;

} // namespace

MeshForest::MeshForest(const MeshSettings &settings, const Communicator &processes)
    : settings_(settings), processes_(processes), given_(build_open_mesh(settings))
{
  const auto prepare = [&]<int d>(Mesh<d> mesh) {
    size_ = Box<d>::around(mesh.points).size();
    is_dealt_out_ = settings.contacts.empty() && given_.sides.empty() && !has_twins(mesh);
    take_own_roots(mesh);
    add_materials(mesh, settings.materials, given_.notices);
    regions_ = mesh.regions;
    for (const auto &cell : mesh.cells)
      root_regions_.push_back(cell.region);
  };
  std::visit(prepare, given_.mesh);
  if (is_dealt_out_)
    holders_ = SharedVertices::holders_of(roots_.names, processes);
}

template <int d>
void MeshForest::take_own_roots(const Mesh<d> &given)
{
  const Dealing dealing{0, is_dealt_out_ ? static_cast<unsigned>(processes_.count()) : 1,
                        runs_of_roots};
  Mesh<d> &own = roots_.mesh.emplace<Mesh<d>>(given);
  own.cells = std::vector<Cell<d>>();

  for (Index root = 0; root < given.cells.size(); ++root)
    if (std::cmp_equal(dealing.part_of(given.tiles(root).first, given.cells.size()),
                       processes_.rank())) {
      roots_.ids.push_back({root});
      own.cells.push_back(given.cells[root]);
    }
  const std::vector<Index> vertices = own.drop_unused_vertices();
  roots_.names.assign(vertices.begin(), vertices.end());
}

AnyMesh MeshForest::given_mesh() const
{
  const auto label = [&](auto mesh) -> AnyMesh {
    mesh.regions = regions_;
    for (Index root = 0; root < root_count(); ++root)
      mesh.cells[root].region = root_regions_[root];
    return mesh;
  };
  return std::visit(label, given_.mesh);
}

MeshForest::Leaves MeshForest::leaves(const std::function<bool(const CellId &)> &must_be_cut) const
{
  const auto in_the_forest = [&](CellId id) {
    id.root = roots_.ids[id.root].root;
    return id;
  };
  Leaves all{roots_.mesh};
  SharedVertices vertices(dim(), roots_.names, holders_, processes_);
  const auto refine = [&](auto &mesh) {
    untile(mesh);
    NamedCells cells = refine_by_name(
        mesh, [&](const CellId &id) { return must_be_cut(in_the_forest(id)); },
        mesh.cells.empty() ? Twins() : match_sides(mesh, given_.sides), &vertices);
    all.ids = std::move(cells.ids);
    all.names = picked(vertices.names(), cells.origins);
  };
  vertices.refine([&] { std::visit(refine, all.mesh); });
  std::ranges::transform(all.ids, all.ids.begin(), in_the_forest);
  return all;
}

MeshForest::Leaves MeshForest::leaves(const std::vector<CellId> &ids) const
{
  return leaves([&](const CellId &cell) {
    return !ids.empty() && ids[cell.overlap_with(ids).first].generation > cell.generation;
  });
}

MeshForest::Leaves MeshForest::leaves(const FieldStream &generations) const
{
  std::vector<CellId> ids;
  CellId next;
  bool is_valid = true;
  generations.pour([&](std::span<const double> stretch) {
    for (const double generation : stretch) {
      is_valid = is_valid && generation >= 0 && generation <= CellId::deepest;
      next.generation = is_valid ? static_cast<unsigned>(generation) : 0;
      if (std::ranges::binary_search(roots_.ids, next.root, {}, &CellId::root))
        ids.push_back(next);
      next.path = next.last().second + 1;
      next.root += next.path == 0 ? 1 : 0;
    }
  });
  if (is_valid && next.root == root_count() && next.path == 0)
    if (Leaves all = leaves(ids); processes_.all(all.ids == ids))
      return all;
  throw std::invalid_argument("its cells are not those of a mesh that comes from the given one");
}

std::vector<GlobalIndex> MeshForest::numbers_of(std::span<const CellId> ids) const
{
  std::vector<double> next(root_count(), 0.0);
  for (const CellId &id : ids)
    ++next[id.root];
  processes_.sum(next);
  std::exclusive_scan(next.begin(), next.end(), next.begin(), 0.0);
  std::vector<GlobalIndex> numbers;
  numbers.reserve(ids.size());
  for (const CellId &id : ids)
    numbers.push_back(static_cast<GlobalIndex>(next[id.root]++));
  return numbers;
}

// A finer mesh follows the conditions of the materials more closely. But the tables and the
// calibration are those of the materials that the given mesh has.
void MeshForest::find_materials(ForestMesh &known) const
{
  if (settings_.materials.empty())
    return;
  std::vector<std::string> unheard;
  processes_.on_each([&] {
    std::visit([&](auto &mesh) { add_materials(mesh, settings_.materials, unheard); },
               known.share.mesh);
  });
  unify_regions(known.share.mesh, processes_);
  const auto fall_back = [&](auto &mesh) {
    if (sets_of(mesh.regions) == sets_of(regions_))
      return;
    mesh.regions = regions_;
    for (Index c = 0; c < mesh.cells.size(); ++c)
      mesh.cells[c].region = root_regions_[known.leaves[c / known.cells_in_a_leaf].root];
  };
  std::visit(fall_back, known.share.mesh);
}

// With several processes, the owners of the vertices put those in order.
MeshShare MeshForest::numbered(Leaves leaves) const
{
  const auto put_in_order = [&] {
    return std::visit([](auto &mesh) { return number_vertices(mesh); }, leaves.mesh);
  };
  if (!is_dealt_out_) {
    processes_.on_first([&] {
      std::visit([&](auto &mesh) { given_.close(mesh, settings_); }, leaves.mesh);
      put_in_order();
    });
    return MeshShare::of_first(std::move(leaves.mesh), processes_);
  }
  if (processes_.count() == 1)
    leaves.names = picked(leaves.names, put_in_order());
  return NumberedPart(std::move(leaves.mesh), leaves.names, processes_).share;
}

MeshForest::Grown MeshForest::finish(Leaves leaves, bool is_halved) const
{
  ForestMesh known;
  known.leaves = std::move(leaves.ids);
  known.cells_in_a_leaf = is_halved ? 1U << dim() : 1;
  known.processes = processes_;
  if (is_halved) {
    SharedVertices vertices(dim(), std::move(leaves.names), {}, processes_);
    const auto halve = [&](auto &mesh) {
      const std::size_t in_the_grid = mesh.grid_vertices;
      untile(mesh);
      refine_globally(mesh, 1, &vertices);
      mesh.grid_vertices = in_the_grid << dim();
    };
    std::visit(halve, leaves.mesh);
    leaves.names = vertices.names();
  }
  known.share = numbered(std::move(leaves));
  known.map = VertexMap(known.share.numbers, known.share.all_vertices, processes_);
  known.all_cells = static_cast<std::size_t>(processes_.sum(static_cast<double>(known.cells())));
  find_materials(known);

  SolverMesh for_a_solver{known.share, {}};
  const auto sort = [&](auto &mesh) {
    mesh.grid_vertices = std::min(mesh.grid_vertices, known.share.all_vertices);
    for (const Index cell : sort_cells(mesh))
      for_a_solver.roots.push_back(known.leaves[cell / known.cells_in_a_leaf].root);
  };
  std::visit(sort, for_a_solver.share.mesh);
  return {std::move(known), std::move(for_a_solver)};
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
