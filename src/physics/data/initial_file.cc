#include "physics/data/initial_file.h"

#include "mesh/cell_locator.h"
#include "mesh_io/vtu/frame_reader.h"

#include <fmt/format.h>

#include <bit>

namespace mrock {
namespace {

template <int dim>
Mesh<dim> mesh_of(const StoredFrame &frame, const Mesh<dim> & /*of_this_kind*/)
{
  Mesh<dim> mesh;
  for (const Point<3> &point : frame.points)
    std::copy_n(point.begin(), dim, mesh.points.emplace_back().begin());
  for (std::size_t first = 0; first < frame.corners.size(); first += dim + 1)
    std::copy_n(&frame.corners[first], dim + 1, mesh.cells.emplace_back().vertices.begin());
  return mesh;
}

/// A value that all corners share comes out exactly, as a melting point must.
double value_in(const StoredFrame &frame, const CellPoint &point, std::span<const double> values)
{
  const Index *corners = &frame.corners[std::size_t{point.cell} * (frame.dim + 1)];
  const double nearest =
      values[corners[std::ranges::max_element(point.weights) - point.weights.begin()]];
  double value = nearest;
  for (int k = 0; k <= frame.dim; ++k)
    value += point.weights[k] * (values[corners[k]] - nearest);
  return value;
}

/// The box around the vertices of this process, unless it has them all.
std::optional<Box<3>> own_box(const Domain &domain)
{
  if (domain.processes.count() == 1)
    return std::nullopt;
  Box<3> box{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
  for (Index c = 0; c < domain.cells(); ++c) {
    const Element cell = domain.element(c);
    for (int k = 0; k < cell.corners; ++k)
      box.include(cell.points[k]);
  }
  return box;
}

} // namespace

InitialField read_initial_field(const Placement &placement)
{
  const Species &settings = placement.species();
  const Domain &domain = placement.space().domain();
  const auto &[path, place] = settings.initial_file;
  if (path.empty())
    return {};
  const StoredFrame frame = read_frame(path, settings.name, own_box(domain));
  if (frame.dim != domain.dim())
    throw place.error(
        fmt::format("its mesh has {} dimensions, and this one has {}", frame.dim, domain.dim()));
  const AnyMesh mesh = domain.visit([&](const auto &own) { return AnyMesh(mesh_of(frame, own)); });
  const CellLocator locator(mesh);

  const Formula &formula = settings.equation.initial_value.value();
  const PointSet &vertices = placement.space().vertices();
  InitialField field{
      vertices.values(formula.expression, placement.times().low), std::vector(domain.owned, 0.0),
      &formula, fmt::format("{} values, signature {:016x}", frame.values_read, frame.signature)};
  std::vector<bool> is_done(domain.owned, false);
  std::string outside;
  for (Index c = 0; c < domain.cells(); ++c) {
    if (placement.assignments().substance[domain.label(c)].initial_value != &formula)
      continue;
    const Element cell = domain.element(c);
    const double third = 1.0 / cell.corners;
    for (int k = 0; k < cell.corners; ++k) {
      const Index row = cell.vertices[k];
      if (row >= domain.owned || is_done[row])
        continue;
      is_done[row] = true;
      const Point<3> inwards = cell.point_at({third, third, third, third}) - cell.points[k];
      if (const auto point = locator.nearest(cell.points[k], 1e-3 * inwards)) {
        field.u[row] = value_in(frame, *point, frame.u);
        if (!frame.liquid_fraction.empty())
          field.liquid_fraction[row] =
              std::clamp(value_in(frame, *point, frame.liquid_fraction), 0.0, 1.0);
      } else if (outside.empty()) {
        outside = vertices.text(row);
      }
    }
  }

  outside = domain.processes.first_text(outside);
  if (!outside.empty() && !settings.has_initial_value)
    throw place.error("its mesh does not cover the point " + outside +
                      "\nCheck Mesh/Scale, or give an Initial value for the rest.");
  if (!outside.empty())
    placement.notices().give("The mesh of the Initial file does not cover this one, as at " +
                             outside + ". The rest starts from the Initial value.");
  return field;
}

} // namespace mrock
