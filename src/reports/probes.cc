#include "reports/probes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace mrock {
namespace {

/// Refinement keeps the facets of a curved surface, so the gap to it does not shrink with the
/// cells. A probe may therefore also lie outside the mesh by this share of its diagonal.
constexpr double probe_reach_in_diagonals = 0.005;

/// The weights of a probe sum to one on each side of a contact that it lies on, so to 2 or more.
constexpr double weights_of_one_side = 1.01;

/// A point outside the mesh, moved onto it.
struct Projection {
  std::optional<CellPoint> point; ///< on the processes that are nearest
  double distance = HUGE_VAL;     ///< infinite if no process is near enough
};

Projection project_on_mesh(const Communicator &processes, const CellLocator &locator,
                           const Point<3> &x, double reach)
{
  constexpr double rounding = 1e-9; // processes may find one point through different cells
  const std::optional<CellPoint> own = locator.project(x, reach);
  const double least = -processes.max(own ? -own->distance : -HUGE_VAL);
  if (own && own->distance <= least * (1 + rounding))
    return {own, own->distance};
  return {std::nullopt, least};
}

double diagonal_of(const VariableBox &box)
{
  return std::hypot(box[0].width(), box[1].width(), box[2].width());
}

} // namespace

Probes::Probes(const Domain &domain, const CellLocator &locator,
               const Setting<std::vector<std::vector<double>>> &points,
               std::span<const Index> phases)
    : processes_(domain.processes)
{
  if (points.value.empty())
    return;
  const double reach = probe_reach_in_diagonals * diagonal_of(domain.bounding_box());
  const bool may_be_absent = domain.embedding != nullptr;
  const bool may_jump = domain.conductors() > domain.cells() || std::ranges::max(phases) > 0;
  for (const std::vector<double> &point : points.value) {
    const std::string text = fmt::format("({})", fmt::join(point, ", "));
    if (std::ssize(point) != domain.dim())
      throw points.place.error(fmt::format("the point {} must have {} coordinates\nCommas separate "
                                           "coordinates, and semicolons separate points.",
                                           text, domain.dim()));
    const std::string name = fmt::format("u({})", fmt::join(point, " "));
    Point<3> x{};
    std::ranges::copy(point, x.begin());

    std::optional<CellPoint> place = locator.cell_holding(x);
    const bool is_inside = processes_.max(place ? 1 : 0) > 0;
    if (!is_inside) {
      const bool may_be_curved = domain.grid_vertices() == 0 && std::isfinite(reach);
      const Projection moved =
          may_be_curved ? project_on_mesh(processes_, locator, x, reach) : Projection();
      if (std::isinf(moved.distance) && may_be_absent) {
        absent_.push_back(names_.size());
        names_.push_back(name);
        continue;
      }
      if (std::isinf(moved.distance))
        throw points.place.error(fmt::format("the point {} is outside the mesh\nThe mesh lies in "
                                             "{}, and may have holes or a notch there.",
                                             text, domain.bounding_box_text()));
      if (!may_be_absent)
        notices_.push_back(
            fmt::format("The probe {} lies {:.2g} outside the facets of the mesh, and "
                        "is taken at the nearest point on them.",
                        text, moved.distance));
      place = moved.point;
    }

    // On a contact, each side has its own vertices, and the probe takes the mean of the two.
    std::vector<CellPoint> cells;
    if (may_jump)
      cells = locator.cells_holding(x);
    if (place && cells.empty())
      cells.push_back(*place);
    add_shares(domain, cells, phases, text);
    names_.push_back(name);
  }
}

void Probes::add_shares(const Domain &domain, std::span<const CellPoint> cells,
                        std::span<const Index> phases, const std::string &text)
{
  std::map<std::pair<Index, Index>, double> weights; // by row and phase
  for (const CellPoint &point : cells) {
    const std::span<const Index> corners = domain.corners(point.cell);
    for (std::size_t i = 0; i < corners.size(); ++i)
      if (corners[i] < domain.owned)
        weights[{corners[i], phases[domain.label(point.cell)]}] = point.weights[i];
  }
  double total = 0;
  for (const auto &[side, weight] : weights)
    total += weight;
  total = processes_.sum(total);
  const bool is_on_contact = total > weights_of_one_side;
  if (is_on_contact)
    notices_.push_back(fmt::format("The probe {} lies where u jumps, and gives the mean of both "
                                   "sides. Move it slightly for one of them.",
                                   text));
  for (const auto &[side, weight] : weights)
    shares_.push_back(
        {names_.size(), side.first, side.second, is_on_contact ? weight / total : weight});
}

std::vector<double> Probes::values(const SidedField &u) const
{
  std::vector<double> values(names_.size(), 0.0);
  for (const auto &[probe, row, phase, weight] : shares_)
    values[probe] += weight * u.in(phase)[row];
  processes_.sum(values);
  for (const std::size_t probe : absent_)
    values[probe] = NAN;
  return values;
}

} // namespace mrock
