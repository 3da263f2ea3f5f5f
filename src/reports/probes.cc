#include "reports/probes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// A point of a cell, by the weight of each corner, and its distance from the point that was
/// sought.
template <int dim>
struct Location {
  const Cell<dim> *cell = nullptr;
  std::array<double, dim + 1> weights{};
  double distance = HUGE_VAL;
};

/// The cell that holds x, but for rounding.
template <int dim>
Location<dim> locate(const Mesh<dim> &mesh, const Point<dim> &x)
{
  Location<dim> best;
  double depth = -1e-8;
  for (auto cell = mesh.cells.begin(); cell != mesh.cells.end() && depth < 0; ++cell) {
    const auto weights = mesh.simplex(*cell).barycentric(x);
    if (const double least = *std::min_element(weights.begin(), weights.end()); least > depth) {
      depth = least;
      best = {&*cell, weights, 0};
    }
  }
  return best;
}

/// Improves `best` by the corners, edges and triangles of a cell. The nearest point of one of those
/// is the foot of the perpendicular from x, unless that lies outside it.
template <int dim>
void approach(const Simplex<dim> &simplex, const Cell<dim> &cell, const Point<dim> &x,
              Location<dim> &best)
{
  const auto &corners = simplex.corners;
  for (int i = 0; i <= dim; ++i)
    for (int j = i; j <= dim; ++j)
      for (int k = j; k <= dim; ++k) {
        const Point<dim> a = corners[j] - corners[i];
        const Point<dim> b = corners[k] - corners[i];
        const Point<dim> r = x - corners[i];
        const double area = dot(a, a) * dot(b, b) - dot(a, b) * dot(a, b);
        const bool is_triangle = i < j && j < k;
        const double along_a =
            is_triangle ? (dot(r, a) * dot(b, b) - dot(r, b) * dot(a, b)) / area : 0;
        const double along_b = i < k ? dot(r - along_a * a, b) / dot(b, b) : 0;
        const double distance = norm(r - along_a * a - along_b * b);
        if (along_a >= 0 && along_b >= 0 && along_a + along_b <= 1 && distance < best.distance) {
          best = {&cell, {}, distance};
          best.weights[i] += 1 - along_a - along_b;
          best.weights[j] += along_a;
          best.weights[k] += along_b;
        }
      }
}

/// The nearest point of the mesh, if x may be on a curved surface that its facets cut short: within
/// a part of the size of a cell, or of the mesh, since refinement keeps the facets.
template <int dim>
Location<dim> locate_beside(const Domain &domain, const Mesh<dim> &mesh, const Point<dim> &x)
{
  constexpr double share_of_a_cell = 0.15;
  constexpr double share_of_the_mesh = 0.005;
  const VariableBox box = domain.bounding_box();
  const double size = std::hypot(box[0].width(), box[1].width(), box[2].width());
  Location<dim> best;
  for (const Cell<dim> &cell : mesh.cells) {
    const Simplex<dim> simplex = mesh.simplex(cell);
    Location<dim> near{.distance =
                           std::min(best.distance, std::max(share_of_a_cell * simplex.diameter(),
                                                            share_of_the_mesh * size))};
    if (norm(x - simplex.corners[0]) <= simplex.diameter() + near.distance)
      approach(simplex, cell, x, near);
    best = near.cell != nullptr ? near : best;
  }
  const double least = -domain.processes.max(-best.distance);
  return best.distance <= least * (1 + 1e-9) ? best : Location<dim>{.distance = least};
}

} // namespace

Probes::Probes(const Domain &domain, const Setting<std::vector<std::vector<double>>> &points)
    : processes_(domain.processes)
{
  for (const std::vector<double> &point : points.value)
    domain.visit([&](const auto &mesh) { add(domain, mesh, point, points.place); });
}

template <int dim>
void Probes::add(const Domain &domain, const Mesh<dim> &mesh, const std::vector<double> &point,
                 const Place &entry)
{
  const std::string text = fmt::format("({})", fmt::join(point, ", "));
  if (point.size() != dim)
    throw entry.error(fmt::format("the point {} must have {} coordinates\nCommas separate "
                                  "coordinates, and semicolons separate points.",
                                  text, dim));
  Point<dim> x{};
  std::copy(point.begin(), point.end(), x.begin());
  Location<dim> place = locate(mesh, x);
  const bool is_inside = processes_.max(place.cell != nullptr ? 1 : 0) > 0;
  if (!is_inside && mesh.grid_vertices == 0)
    place = locate_beside(domain, mesh, x);
  if (!is_inside && std::isinf(place.distance))
    throw entry.error(fmt::format("the point {} is outside the mesh\nThe mesh lies in {}, "
                                  "and may have holes or a notch there.",
                                  text, domain.bounding_box_text()));
  if (!is_inside)
    notices_.push_back(fmt::format("The probe {} lies {:.2g} outside the facets of the mesh, and "
                                   "is taken at the nearest point on them.",
                                   text, place.distance));

  // On a contact, each side has its own vertices, and the probe takes the mean of the two.
  std::map<Index, double> weights;
  for (int i = 0; i <= dim && place.cell != nullptr; ++i)
    weights[place.cell->vertices[i]] = place.weights[i];
  for (std::size_t c = 0; c < mesh.cells.size() && !mesh.links.empty(); ++c)
    if (const auto own = mesh.simplex(mesh.cells[c]).barycentric(x); std::ranges::min(own) > -1e-8)
      for (int i = 0; i <= dim; ++i)
        weights[mesh.cells[c].vertices[i]] = own[i];
  std::erase_if(weights, [&](const auto &share) { return share.first >= domain.owned; });
  double total = 0;
  for (const auto &[row, weight] : weights)
    total += weight;
  total = processes_.sum(total);
  if (total > 1.01)
    notices_.push_back(fmt::format("The probe {} lies where u jumps, and gives the mean of both "
                                   "sides. Move it slightly for one of them.",
                                   text));
  for (const auto &[row, weight] : weights)
    shares_.push_back({names_.size(), row, total > 1.01 ? weight / total : weight});
  names_.push_back(fmt::format("u({})", fmt::join(point, " ")));
}

std::vector<double> Probes::values(std::span<const double> u) const
{
  std::vector<double> values(names_.size(), 0.0);
  for (const auto &[probe, row, weight] : shares_)
    values[probe] += weight * u[row];
  processes_.sum(values);
  return values;
}

} // namespace mrock
