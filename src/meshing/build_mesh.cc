#include "meshing/build_mesh.h"

#include "base/limits.h"
#include "meshing/materials.h"
#include "model/groups.h"

#include "mesh/joints.h"
#include "mesh/numbering.h"
#include "mesh/outer_faces.h"
#include "mesh/refinement.h"
#include "mesh/seams.h"
#include "mesh/shapes.h"
#include "mesh_io/foreign_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

constexpr const char *use_fewer_cells = "\nAsk for fewer or larger cells.";

void check_size(double cells, int dim, const limits::Load &load, const Place &place)
{
  if (const std::string refusal = limits::refusal_of_mesh(cells, dim, load); !refusal.empty())
    throw place.error(refusal + use_fewer_cells);
}

void check_global_refinement(double cells, int dim, const limits::Load &load,
                             const Setting<unsigned> &levels)
{
  check_size(cells * std::pow(2, 1.0 * dim * levels.value), dim, load, levels.place);
}

/// Refining a grid globally gives the finer grid, so that is made at once.
template <int dim>
Mesh<dim> shape_of(const MeshSettings &settings, const limits::Load &load, const Dealing &dealing)
{
  std::array<unsigned, 3> counts = settings.cells_per_side.value;
  double cells = Simplex<dim>::factorial * (has_notch(settings.shape) ? 1 - 1.0 / (1 << dim) : 1);
  for (int d = 0; d < dim; ++d)
    cells *= counts[d];
  check_size(cells, dim, load, settings.cells_per_side.place);
  check_global_refinement(cells, dim, load, settings.global_refinements);
  for (unsigned &count : counts)
    count <<= settings.global_refinements.value;
  Mesh<dim> mesh = make_shape<dim>(settings.shape, settings.extent, counts, dealing);
  for (Point<dim> &point : mesh.points)
    for (int d = 0; d < dim; ++d)
      point[d] += settings.origin[d];
  return mesh;
}

template <int dim>
double checked_value(const Formula &formula, const Point<dim> &x)
{
  const double value = value_at(formula.expression, x);
  if (std::isnan(value))
    throw formula.place.error(fmt::format("it is NaN at ({:.10g})", fmt::join(x, ", ")));
  return value;
}

template <int dim>
void refine_as_asked(Mesh<dim> &mesh, const MeshSettings &settings, const limits::Load &load,
                     Twins twins, OtherParts *others, std::vector<std::string> &notices)
{
  const unsigned halvings = std::min(settings.local_refinements.value, 1000U);
  const Place *culprit = &settings.local_refinements.place;
  const auto is_chosen = [&](const Point<dim> &centre) {
    return halvings > 0 && checked_value(*settings.refine_where, centre) != 0;
  };
  const SizeRule<dim> rule = [&](const Point<dim> &centre, double original_diameter) {
    const double by_halving =
        is_chosen(centre) ? std::ldexp(original_diameter, -halvings) : HUGE_VAL;
    const double size = settings.cell_size ? checked_value(*settings.cell_size, centre) : HUGE_VAL;
    if (size <= 0)
      throw settings.cell_size->place.error(fmt::format(
          "it is {} at ({:.10g}), so the mesh would have infinitely many cells, and the limit is "
          "{:.2g}\nKeep it positive, for example with max().",
          size, fmt::join(centre, ", "), double{limits::cells}));
    if (std::min(size, by_halving) < original_diameter)
      culprit = size < by_halving ? &settings.cell_size->place : &settings.local_refinements.place;
    return std::min(size, by_halving);
  };
  if (mesh.is_tiled && settings.refines_locally())
    throw(settings.cell_size ? settings.cell_size->place : *culprit)
        .error(
            "only triangles and tetrahedra can be refined locally, since other cells would leave "
            "hanging nodes\nRefine the mesh where it was made, or take Global refinements.");
  try {
    if (settings.refines_locally())
      refine_locally(mesh, rule, std::move(twins), load, others);
  } catch (const RefinementError &error) {
    throw culprit->error(error.what() + std::string(use_fewer_cells));
  }

  if (settings.refine_where && halvings == 0)
    notices.emplace_back("Refine where has no effect while Local refinements is 0.");
  if (halvings > 0 && std::none_of(mesh.cells.begin(), mesh.cells.end(), [&](const auto &cell) {
        return is_chosen(mesh.simplex(cell).centre());
      }))
    notices.emplace_back("Refine where holds at the centre of no cell. Widen it, start from a "
                         "finer mesh, or use Cell size.");
}

template <int dim>
void set_coordinates(Mesh<dim> &mesh, const Setting<Coordinates> &coordinates)
{
  mesh.coordinates = coordinates.value;
  if (mesh.coordinates == Coordinates::cartesian)
    return;
  if (mesh.coordinates == Coordinates::spherical && dim > 1)
    throw coordinates.place.error(
        "spherical needs a line, which is the radius\nTake Shape = line.");
  if (dim == 3)
    throw coordinates.place.error(
        "axisymmetric needs a plane section or a line, and this mesh is a solid");
  Range radii = Range::nothing();
  for (const Point<dim> &point : mesh.points)
    radii.include(point[0]);
  const double rounding = 1e-9 * radii.width();
  if (radii.low < -rounding)
    throw coordinates.place.error(
        fmt::format("x is the radius, and the mesh reaches the negative radius {:.6g}\nMesh only "
                    "the half with x >= 0.",
                    radii.low));
  for (Point<dim> &point : mesh.points)
    point[0] = point[0] > rounding ? point[0] : 0;
}

/// Makes all faces of contacts interior. Returns whether each label is one of theirs.
template <int dim>
std::vector<bool> join_contacts(Mesh<dim> &mesh, const MeshSettings &settings,
                                std::vector<std::string> &notices)
{
  if (settings.contacts.empty())
    return {};
  const GroupIndex index(mesh.boundaries, "boundary");
  std::vector<bool> is_contact(mesh.boundaries.sets.size(), false);
  std::vector<const Place *> entries(is_contact.size(), nullptr);
  for (const auto *groups : {&settings.conditions, &settings.contacts})
    for (const Setting<std::string> &group : *groups)
      for (const Label label : index.labels_of(group)) {
        is_contact[label] = groups == &settings.contacts;
        entries[label] = &group.place;
      }
  if constexpr (dim == 1) {
    throw settings.contacts[0].place.error("a line has no interior faces to put it on");
  } else {
    const Weld weld = weld_contacts(mesh, is_contact);
    if (weld.stray)
      throw entries[weld.stray->label]->error(fmt::format(
          "its face at ({:.6g}) is an outer one, and no other face has the same corners\nA contact "
          "needs interior faces, or two parts whose meshes match there. BooleanFragments in Gmsh "
          "makes them so.",
          fmt::join(weld.stray->centre, ", ")));
    for (const auto &[own, other] : weld.labels)
      if (entries[other] != nullptr && entries[other] != entries[own])
        throw clash(*entries[own], *entries[other], "faces");
    if (weld.faces > 0) {
      std::erase_if(notices,
                    [](const std::string &text) { return text.starts_with(unjoined_parts); });
      if (const std::optional<Misfit> misfit = check_joints(mesh, outer_faces(mesh), notices))
        throw settings.contacts[0].place.error(misfit->message);
    }
    return is_contact;
  }
}

std::vector<SidePair> periodic_sides(const Labels &boundaries, const MeshSettings &settings)
{
  const auto &[names, place] = settings.periodic;
  const GroupIndex index(boundaries, "boundary");
  std::vector<SidePair> pairs;
  std::vector<bool> is_taken(boundaries.sets.size(), false);
  for (const auto &pair : names) {
    pairs.emplace_back().fill(std::vector(is_taken.size(), false));
    for (int k = 0; k < 2; ++k)
      for (const Label label : index.labels_of({pair[k], place})) {
        if (is_taken[label])
          throw place.error(fmt::format("the faces of {} stand in it twice", pair[k]));
        pairs.back()[k][label] = is_taken[label] = true;
      }
  }
  for (const auto *groups : {&settings.conditions, &settings.contacts})
    for (std::size_t k = 0; k < groups->size() && !pairs.empty(); ++k)
      for (const Label label : index.labels_of((*groups)[k]))
        if (is_taken[label])
          throw(*groups)[k].place.error(fmt::format(
              "its faces are periodic, by {}, and so take no condition", place.origin.text()));
  return pairs;
}

InputError fault_of_sides(const PeriodicError &error, const MeshSettings &settings)
{
  const auto &[names, place] = settings.periodic;
  return place.error(error.pair < names.size()
                         ? fmt::format("{} {}", fmt::join(names[error.pair], " and "), error.what())
                         : error.what());
}

} // namespace

template <int dim>
void OpenMesh::close(Mesh<dim> &refined, const MeshSettings &settings) const
{
  if constexpr (dim > 1)
    if (!settings.contacts.empty())
      cut_contacts(refined, is_contact);
  try {
    join_sides(refined, sides);
  } catch (const PeriodicError &error) {
    throw fault_of_sides(error, settings);
  }
}

template void OpenMesh::close(Mesh<1> &, const MeshSettings &) const;
template void OpenMesh::close(Mesh<2> &, const MeshSettings &) const;
template void OpenMesh::close(Mesh<3> &, const MeshSettings &) const;

OpenMesh build_coarse_mesh(const MeshSettings &settings, const limits::Load &load,
                           const Dealing &dealing)
{
  OpenMesh built;
  if (settings.imported) {
    static_cast<ImportedMesh &>(built) = *settings.imported;
  } else if (const auto &file = settings.file; !file.value.empty()) {
    require_file(file.value, file.place);
    static_cast<ImportedMesh &>(built) =
        is_foreign_mesh(file.value) ? read_foreign_mesh(file.value) : read_gmsh(file.value);
    if (!settings.periodic.value.empty())
      std::erase(built.notices, ignored_periodicity);
    if (settings.shape != MeshSettings().shape ||
        settings.cells_per_side.value != MeshSettings().cells_per_side.value)
      built.notices.emplace_back("Shape and Cells per side have no effect beside File.");
  } else if (dimension(settings.shape) == 1) {
    built.mesh = shape_of<1>(settings, load, dealing);
  } else if (dimension(settings.shape) == 2) {
    built.mesh = shape_of<2>(settings, load, dealing);
  } else {
    built.mesh = shape_of<3>(settings, load, dealing);
  }

  const auto place = [&]<int dim>(Mesh<dim> &mesh) {
    for (Point<dim> &point : mesh.points)
      point = settings.scale * point;
    set_coordinates(mesh, settings.coordinates);
    built.is_contact = join_contacts(mesh, settings, built.notices);
    if (!settings.is_a_shape())
      check_size(mesh.cells.size(), dim, {load.species}, settings.file.place);
    built.sides = periodic_sides(mesh.boundaries, settings);
  };
  std::visit(place, built.mesh);
  return built;
}

void OpenMesh::refine_globally(const MeshSettings &settings, const limits::Load &load,
                               OtherParts *others)
{
  const auto refine = [&]<int dim>(Mesh<dim> &own) {
    const auto cells = static_cast<double>(own.cells.size());
    check_global_refinement(others != nullptr ? others->total(cells) : cells, dim, load,
                            settings.global_refinements);
    mrock::refine_globally(own, settings.global_refinements.value, others);
  };
  if (!settings.is_a_shape())
    std::visit(refine, mesh);
}

void OpenMesh::refine_locally(const MeshSettings &settings, const limits::Load &load,
                              OtherParts *others)
{
  try {
    std::visit(
        [&](auto &own) {
          refine_as_asked(own, settings, load, match_sides(own, sides), others, notices);
        },
        mesh);
  } catch (const PeriodicError &error) {
    throw fault_of_sides(error, settings);
  }
}

ImportedMesh OpenMesh::finish(const MeshSettings &settings) &&
{
  const auto work = [&](auto &own) {
    close(own, settings);
    number_vertices(own);
    sort_cells(own);
    add_materials(own, settings.materials, notices);
  };
  std::visit(work, mesh);
  return {std::move(mesh), std::move(notices)};
}

OpenMesh build_open_mesh(const MeshSettings &settings)
{
  const limits::Load load{settings.species};
  OpenMesh built = build_coarse_mesh(settings, load);
  built.refine_globally(settings, load);
  built.refine_locally(settings, load);
  return built;
}

ImportedMesh build_mesh(const MeshSettings &settings)
{
  return settings.built ? *settings.built : build_open_mesh(settings).finish(settings);
}

} // namespace mrock
