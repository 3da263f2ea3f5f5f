#include "discretization/probes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// The cell that holds x, but for rounding; or null.
template <int dim>
const Cell<dim> *locate(const Mesh<dim> &mesh, const Point<dim> &x)
{
  const Cell<dim> *best = nullptr;
  double depth = -1e-8;
  for (auto cell = mesh.cells.begin(); cell != mesh.cells.end() && depth < 0; ++cell) {
    const auto weights = mesh.simplex(*cell).barycentric(x);
    if (const double least = *std::min_element(weights.begin(), weights.end()); least > depth) {
      depth = least;
      best = &*cell;
    }
  }
  return best;
}

} // namespace

template <int dim>
Probes::Probes(const Domain<dim> &domain, const Setting<std::vector<std::vector<double>>> &points)
    : processes_(domain.processes)
{
  for (const std::vector<double> &point : points.value) {
    const std::string text = fmt::format("({})", fmt::join(point, ", "));
    if (point.size() != dim)
      throw points.place.error(fmt::format("the point {} must have {} coordinates\nCommas separate "
                                           "coordinates, and semicolons separate points.",
                                           text, dim));
    Point<dim> x{};
    std::copy(point.begin(), point.end(), x.begin());
    const Cell<dim> *cell = locate(domain.mesh, x);
    if (processes_.max(cell != nullptr ? 1 : 0) == 0)
      throw points.place.error(fmt::format("the point {} is outside the mesh\nThe mesh lies in {}, "
                                           "and may have holes or a notch there.",
                                           text, domain.bounding_box()));
    for (int i = 0; i <= dim && cell != nullptr; ++i)
      if (cell->vertices[i] < domain.owned)
        shares_.push_back(
            {names_.size(), cell->vertices[i], domain.mesh.simplex(*cell).barycentric(x)[i]});
    names_.push_back(fmt::format("u({})", fmt::join(point, " ")));
  }
}

std::vector<double> Probes::values(std::span<const double> u) const
{
  std::vector<double> values(names_.size(), 0.0);
  for (const auto &[probe, row, weight] : shares_)
    values[probe] += weight * u[row];
  processes_.sum(values);
  return values;
}

template Probes::Probes(const Domain<2> &, const Setting<std::vector<std::vector<double>>> &);
template Probes::Probes(const Domain<3> &, const Setting<std::vector<std::vector<double>>> &);

} // namespace mrock
