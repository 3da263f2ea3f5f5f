#include "reports/resolution.h"

#include "mesh/interpolation_errors.h"

#include <fmt/format.h>
#include <numeric>
#include <set>

namespace mrock {

namespace {

/// Of the range: an error of interpolation that is far too large. The error of the solution is
/// mostly several times as large.
constexpr double coarse_share = 0.04;

/// The same for a solution that amplifies its errors, as a travelling front does.
constexpr double coarse_share_of_a_front = 0.015;

/// No cell has such an error unless the values in some cell differ by this share.
constexpr double steep_share = 0.1;

template <typename Corners>
double spread_at(const Corners &corners, std::span<const double> u)
{
  return range_of(corners.size(), [&](std::size_t k) { return u[corners[k]]; }).width();
}

} // namespace

RowFlags jumps_of_prescribed_values(const Equation &equation, std::span<const double> u,
                                    double jump, double size)
{
  const Domain &domain = equation.data().domain();
  const RowFlags is_free =
      domain.exchange.with_ghosts(RowFlags(equation.data().constraints.free_rows()));
  RowFlags jumps(domain.owned, 0);
  domain.visit([&](const auto &mesh) {
    for (const auto &cell : mesh.cells)
      for (const Index i : cell.vertices)
        if (i < domain.owned && is_free[i] == 0)
          for (const Index j : cell.vertices)
            jumps[i] |= is_free[j] == 0 && std::abs(u[i] - u[j]) > jump &&
                                mesh.simplex(cell).diameter() < size
                            ? 1
                            : 0;
  });
  return jumps;
}

// The rate of a row is k u'' / c, and its bound is 4 dim k / (c h^2).
std::vector<double> errors_under_fluxes(Equation &equation, const ForcePoint &point)
{
  const LumpedData &data = equation.data();
  std::set<const BoundarySettings *> conditions;
  for (const auto *list : {&data.sources.data, &data.sources.rates})
    for (const PlacedFormula &source : *list)
      conditions.insert(source.condition);
  for (const BoundarySettings *condition : data.placement.conditions())
    if (condition->emissivity)
      conditions.insert(condition);
  conditions.erase(nullptr);
  std::vector<double> errors(point.u.size(), 0.0);
  if (conditions.empty())
    return errors;

  std::vector<Index> rows(errors.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<double> heats(rows.size(), 0.0);
  for (const BoundarySettings *condition : data.placement.conditions())
    if (conditions.contains(condition))
      equation.add_heat(point, {rows, heats, condition});

  Diffusion &diffusion = equation.diffusion();
  std::vector<double> rates(rows.size());
  diffusion.set_species(point.all_components);
  diffusion.stage(point.t, point.u, Stage::evaluation(point.u, rates), {});
  diffusion.freeze(point.t, point.u, Freezing::for_stages);
  const std::vector<double> &bounds = diffusion.bounds();
  for (const Index i : rows)
    if (const double gain = heats[i] * data.mass.inverse()[i]; gain != 0 && bounds[i] > 0)
      errors[i] = data.domain().dim() / 2.0 * std::min(std::abs(rates[i] + gain), std::abs(gain)) /
                  bounds[i];
  return errors;
}

void blank_insulators(const Equation &equation, std::span<double> u)
{
  std::vector<bool> conducts;
  for (const TensorFormula *k : equation.assignments().conductivity)
    conducts.push_back(k->value != std::vector<Expression>{0});
  if (!equation.species().is_at_rest || std::ranges::count(conducts, false) == 0)
    return;
  const std::vector<double> values(u.begin(), u.end());
  std::ranges::fill(u, NAN);
  for (const Index row : equation.data().placement.footprint(conducts).rows)
    u[row] = values[row];
}

void Resolution::record(std::span<const double> u, const Communicator &processes)
{
  if (const double spread = processes.hull(range_of(u)).width(); spread > spread_) {
    spread_ = spread;
    u_.assign(u.begin(), u.end());
  }
}

std::string Resolution::doubt(const Equation &equation, double range, bool amplifies) const
{
  const Domain &domain = equation.data().domain();
  const Range values = domain.processes.hull(range_of(u_));
  if (spread_ == 0 || !(spread_ > steep_share * range) || spread_ < 1e-9 * values.magnitude() ||
      (domain.dim() > 1 && !equation.species().point_sources.empty()))
    return {};
  std::vector<double> own = u_;
  blank_insulators(equation, own);
  std::vector<double> u;
  domain.exchange.extend(own, u);
  const auto is_steep = [&](const auto &cell) {
    return spread_at(cell.vertices, u) > steep_share * range;
  };
  if (!domain.processes.any(domain.visit(
          [&](const auto &mesh) { return std::ranges::any_of(mesh.cells, is_steep); })))
    return {};

  // No mesh resolves a jump in the boundary values. A ghost lacks some of its cells.
  const RowFlags is_singular =
      domain.spread(domain.spread(jumps_of_prescribed_values(equation, u, steep_share * range)));
  std::vector<double> errors = InterpolationErrors(domain.mesh)(u);
  for (Index c = 0; c < errors.size(); ++c)
    if (std::ranges::any_of(domain.corners(c),
                            [&](Index i) { return i >= domain.owned || is_singular[i] != 0; }))
      errors[c] = 0;

  // A conductivity that jumps within a material gives kinks that are no errors.
  const bool has_layers =
      std::ranges::any_of(equation.assignments().conductions(), [](const TensorFormula *k) {
        return std::ranges::any_of(
            k->value, [](const Expression &entry) { return entry.jumps_in(var::x, var::z); });
      });
  const auto worst = std::ranges::max_element(errors);
  const double largest = domain.processes.max(errors.empty() ? 0 : *worst);
  if (largest <=
      (has_layers ? 2 : 1) * (amplifies ? coarse_share_of_a_front : coarse_share) * range)
    return {};
  const std::string place = domain.processes.first_text(
      !errors.empty() && *worst == largest
          ? domain.centres(std::array{static_cast<Index>(worst - errors.begin())}).text(0, 3)
          : "");
  return fmt::format("The mesh is too coarse for {} near {}, so the result may be off by {:.0f}% "
                     "of its range, or several times that. "
                     "Set Mesh/Tolerance, such as 0.01, to have it refined where that is needed.",
                     equation.species().symbol(), place, 100 * largest / range);
}

} // namespace mrock
