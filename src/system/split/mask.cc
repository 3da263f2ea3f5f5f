#include "system/split/mask.h"

#include "integrators/numerics/norms.h"

#include "space/domain/fill.h"

#include <numbers>
#include <numeric>

namespace mrock {
namespace {

/// Thresholds lie on a geometric scale below the largest bound.
constexpr double levels_per_octave = 8;
constexpr std::size_t levels = 400;

/// The irrational shift keeps the bounds of a grid, which differ by powers of two, off the
/// thresholds. Rounding would scatter them to both sides.
std::size_t level_of(double bound, double largest)
{
  const double level = levels_per_octave * std::log2(largest / bound) + std::numbers::inv_pi;
  return level < levels - 1 ? static_cast<std::size_t>(level) : levels - 1;
}

/// Each process orders the whole fast set, so it must not be huge.
constexpr double most_rows_of_a_direct_solve = 400'000;

/// What each threshold leaves, if the rows of the levels before it are stiff.
struct Thresholds {
  std::vector<double> support_rows = std::vector(levels, 0.0);
  std::vector<double> slow_bound = std::vector(levels, 0.0);

  /// A row leaves the slow part when the threshold falls below `leaving`, and joins the support
  /// below `joining`.
  Thresholds(const Communicator &processes, double largest, const std::vector<double> &bounds,
             const std::vector<double> &leaving, const std::vector<double> &joining)
  {
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      ++support_rows[level_of(joining[i], largest)];
      double &bound = slow_bound[level_of(leaving[i], largest)];
      bound = std::max(bound, bounds[i]);
    }
    processes.sum(support_rows);
    processes.max(slow_bound);
    std::exclusive_scan(support_rows.begin(), support_rows.end(), support_rows.begin(), 0.0);
    for (std::size_t level = levels - 1; level > 0; --level)
      slow_bound[level - 1] = std::max(slow_bound[level - 1], slow_bound[level]);
  }

  /// The level with the least cost, and whether its inner solves are direct. The cost of those is
  /// measured at a few levels, and carried on from there.
  [[nodiscard]] std::pair<std::size_t, bool>
  cheapest(const SplitCosts &costs,
           const std::function<double(std::size_t)> &direct_solve_cost) const
  {
    const double largest = slow_bound[0];
    const auto cost = [&](std::size_t level, std::optional<double> direct_solve) {
      return costs.run({slow_bound[level], largest, largest}, support_rows[level], direct_solve) *
             (1 + 1e-9);
    };
    std::pair<std::size_t, bool> best{0, false};
    double least_cost = costs.worthwhile_share() * costs.run({.whole = largest}, 0);
    const auto consider = [&](std::size_t level, std::optional<double> direct_solve) {
      if (cost(level, direct_solve) < least_cost) {
        least_cost = cost(level, direct_solve) / (1 + 2e-9);
        best = {level, direct_solve.has_value()};
      }
    };
    const std::size_t end = std::find(slow_bound.begin(), slow_bound.end(), 0) - slow_bound.begin();
    for (std::size_t level = 1; level < end && costs.allows_polynomials(); ++level)
      consider(level, {});

    double measured = costs.direct_solve(1, 0);
    double measured_rows = 0;
    for (std::size_t level = 1; level < end && costs.allows_direct_solves(); ++level) {
      const double rows = support_rows[level];
      if (rows > most_rows_of_a_direct_solve || cost(level, measured) >= least_cost)
        continue;
      if (rows > 1.5 * measured_rows) {
        measured = direct_solve_cost(level);
        measured_rows = rows;
      }
      consider(level, measured * std::cbrt(rows / measured_rows));
    }
    return best;
  }
};

} // namespace

Mask MaskChooser::without_prescribed_rows(Mask mask) const
{
  for (std::size_t i = 0; i < mask.size(); ++i)
    mask[i] &= is_free_[i];
  return mask;
}

RowFlags MaskChooser::admitted(const Mask &mask) const
{
  RowFlags admitted(mask.size(), 1);
  if (costs_.is_by_cells())
    for (std::size_t i = 0; i < mask.size(); ++i)
      admitted[i] = mask[i] != 0 || is_free_[i] == 0 ? 1 : 0;
  return admitted;
}

RowParts MaskChooser::parts_of(const Mask &mask) const
{
  RowFlags has_slow_cell(mask.size(), 0);
  if (costs_.is_by_cells()) {
    std::ranges::transform(admitted(mask), has_slow_cell.begin(), std::logical_not());
    has_slow_cell = domain_.spread(has_slow_cell);
  }
  RowParts parts(mask.size(), RowPart::slow);
  for (std::size_t i = 0; i < mask.size(); ++i)
    if (mask[i] != 0)
      parts[i] = has_slow_cell[i] != 0 ? RowPart::both : RowPart::fast;
  return parts;
}

double MaskChooser::support_rows(const Mask &mask) const
{
  const Mask support = costs_.is_by_cells() ? mask : domain_.spread(mask);
  return domain_.processes.sum(static_cast<double>(std::ranges::count(support, 1)));
}

double MaskChooser::cost(const SplitPlan &plan, const std::vector<double> &bounds) const
{
  return costs_.run(largest_by_mask(domain_.processes, parts_of(plan.mask), bounds),
                    support_rows(plan.mask), plan.direct_solve_cost);
}

InnerWork MaskChooser::inner_work(const SplitPlan &plan, const std::vector<double> &bounds) const
{
  return costs_.inner_work(largest_by_mask(domain_.processes, parts_of(plan.mask), bounds),
                           support_rows(plan.mask), plan.direct_solve_cost);
}

double MaskChooser::direct_solve_cost(const Mask &mask) const
{
  const Fill fill = fill_of(domain_, mask);
  const double rows = std::max(support_rows(mask), 1.0);
  return costs_.direct_solve(fill.entries / rows, fill.operations / rows);
}

SplitPlan MaskChooser::plan_for(Mask mask, const std::vector<double> &bounds) const
{
  const double rows = support_rows(mask);
  if (!costs_.allows_direct_solves() || rows == 0 ||
      (costs_.allows_polynomials() && rows > most_rows_of_a_direct_solve))
    return {std::move(mask)};
  const SplitPlan direct{mask, direct_solve_cost(mask)};
  const SplitPlan polynomial{std::move(mask)};
  return costs_.allows_polynomials() && cost(polynomial, bounds) <= cost(direct, bounds)
             ? polynomial
             : direct;
}

Mask MaskChooser::where(const Formula &condition, const PointSet &vertices) const
{
  if (const std::string fault = vertices.find_fault(condition, 0); !fault.empty())
    throw InputError({}, fault);
  RowFlags holds;
  for (const double value : vertices.values(condition.expression))
    holds.push_back(value != 0 ? 1 : 0);
  return without_prescribed_rows(domain_.spread(holds));
}

SplitPlan MaskChooser::cheapest(const std::vector<double> &bounds) const
{
  const double largest = largest_by_mask(domain_.processes, RowParts(bounds.size()), bounds).whole;
  if (largest == 0)
    return {Mask(bounds.size(), 0)};
  const std::vector<double> near = domain_.spread(bounds);
  const Thresholds thresholds =
      costs_.is_by_cells()
          ? Thresholds(domain_.processes, largest, bounds, bounds, near)
          : Thresholds(domain_.processes, largest, bounds, near, domain_.spread(near));
  std::vector<std::size_t> level_of_row(near.size());
  std::transform(near.begin(), near.end(), level_of_row.begin(),
                 [&](double bound) { return level_of(bound, largest); });
  const auto mask_at = [&](std::size_t level) {
    Mask mask(bounds.size());
    for (std::size_t i = 0; i < mask.size(); ++i)
      mask[i] = level_of_row[i] < level ? 1 : 0;
    return without_prescribed_rows(std::move(mask));
  };

  const auto [level, is_direct] =
      thresholds.cheapest(costs_, [&](std::size_t k) { return direct_solve_cost(mask_at(k)); });
  SplitPlan plan{mask_at(level)};
  if (is_direct)
    plan.direct_solve_cost = direct_solve_cost(plan.mask);
  return plan;
}

SpectralRadii largest_by_mask(const Communicator &processes, const RowParts &parts,
                              const std::vector<double> &values)
{
  std::array<double, 4> slow{};
  std::array<double, 4> fast{};
  for_each_in_turn(values.size(), [&](std::size_t i, std::size_t part) {
    const double value = std::isnan(values[i]) ? HUGE_VAL : values[i];
    slow[part] = std::max(slow[part], parts[i] != RowPart::fast ? value : 0);
    fast[part] = std::max(fast[part], parts[i] != RowPart::slow ? value : 0);
  });
  std::array largest{std::ranges::max(slow), std::ranges::max(fast)};
  processes.max(largest);
  return {largest[0], largest[1], std::max(largest[0], largest[1])};
}

} // namespace mrock
