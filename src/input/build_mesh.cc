#include "input/build_mesh.h"

#include "base/limits.h"
#include "mesh/numbering.h"
#include "mesh/refinement.h"
#include "mesh/shapes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

constexpr const char *use_fewer_cells = "\nAsk for fewer or larger cells.";

void check_size(double cells, int dim, const Place &place)
{
  if (const std::string refusal = limits::refusal_of_mesh(cells, dim); !refusal.empty())
    throw place.error(refusal + use_fewer_cells);
}

void check_global_refinement(double cells, int dim, const Setting<unsigned> &levels)
{
  check_size(cells * std::pow(2, 1.0 * dim * levels.value), dim, levels.place);
}

/// Refining a grid globally gives the finer grid, so that is made at once.
template <int dim>
Mesh<dim> shape_of(const MeshSettings &settings)
{
  std::array<unsigned, 3> counts = settings.cells_per_side.value;
  double cells = Simplex<dim>::factorial * (has_notch(settings.shape) ? 1 - 1.0 / (1 << dim) : 1);
  for (int d = 0; d < dim; ++d)
    cells *= counts[d];
  check_size(cells, dim, settings.cells_per_side.place);
  check_global_refinement(cells, dim, settings.global_refinements);
  for (unsigned &count : counts)
    count <<= settings.global_refinements.value;
  return make_shape<dim>(settings.shape, settings.extent, counts);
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
void refine_as_asked(Mesh<dim> &mesh, const MeshSettings &settings,
                     std::vector<std::string> &notices)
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
  try {
    if (halvings > 0 || settings.cell_size)
      refine_locally(mesh, rule);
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

} // namespace

ImportedMesh build_mesh(const MeshSettings &settings)
{
  ImportedMesh built;
  if (const auto &file = settings.file; !file.value.empty()) {
    if (std::error_code ignored; !std::filesystem::exists(file.value, ignored))
      throw file.place.error("there is no file " + file.value.string() +
                             "\nA path in a parameter file is relative to that file, and one in "
                             "--set to the working directory.");
    built = read_gmsh(file.value);
    if (settings.shape != MeshSettings().shape ||
        settings.cells_per_side.value != MeshSettings().cells_per_side.value)
      built.notices.emplace_back("Shape and Cells per side have no effect beside File.");
  } else if (dimension(settings.shape) == 2) {
    built.mesh = shape_of<2>(settings);
  } else {
    built.mesh = shape_of<3>(settings);
  }

  const auto finish = [&]<int dim>(Mesh<dim> &mesh) {
    for (Point<dim> &point : mesh.points)
      point = settings.scale * point;
    if (!settings.file.value.empty()) {
      check_global_refinement(mesh.cells.size(), dim, settings.global_refinements);
      refine_globally(mesh, settings.global_refinements.value);
    }
    refine_as_asked(mesh, settings, built.notices);
    renumber(mesh);
  };
  std::visit(finish, built.mesh);
  return built;
}

} // namespace mrock
