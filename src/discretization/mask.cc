#include "discretization/mask.h"

#include "discretization/conductivity.h"
#include "integrators/stage_rule.h"

#include <numbers>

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

} // namespace

template <int dim>
MaskChooser<dim>::MaskChooser(const Domain<dim> &domain, std::vector<bool> is_free,
                              const Assignments &assignments)
    : domain_(domain), is_free_(std::move(is_free)), rows_(domain.processes.sum(domain.owned))
{
  // Measured with the stencil. It serves `cells` too, so that both operators take the same steps.
  // The unit is a row of the inner solves, whose slices stay in the cache. A large mesh's do not.
  const double row_in_a_slice = rows_ > 20'000 ? 1.9 : 1;
  constexpr double row_in_a_run = 0.5;
  const double in_runs =
      conductivity_uses(assignments, var::x, var::u) ? 0 : domain.mesh.grid_vertices / rows_;
  inner_row_cost_ = 1 / std::lerp(row_in_a_slice, row_in_a_run, in_runs);
}

template <int dim>
Mask MaskChooser<dim>::without_prescribed_rows(Mask mask) const
{
  for (std::size_t i = 0; i < mask.size(); ++i)
    mask[i] = mask[i] != 0 && is_free_[i] ? 1 : 0;
  return mask;
}

template <int dim>
double MaskChooser<dim>::cost(const SpectralRadii &radii, double support_rows) const
{
  const StageRule rule{.method = Method::mrock2, .averaging = Averaging::relaxed};
  return (support_rows > 0 ? rule : rule.single_rate())
      .asymptotic_cost(radii, inner_stage_cost(support_rows));
}

template <int dim>
double MaskChooser<dim>::cost(const Mask &mask, const std::vector<double> &bounds) const
{
  const std::vector<double> is_near = domain_.spread(mask);
  const auto rows = static_cast<double>(std::count(is_near.begin(), is_near.end(), 1.0));
  return cost(largest_by_mask(domain_.processes, mask, bounds), domain_.processes.sum(rows));
}

template <int dim>
Mask MaskChooser<dim>::where(const Formula &condition, const PointSet &vertices) const
{
  if (const std::string fault = vertices.find_fault(condition, 0); !fault.empty())
    throw InputError({}, fault);
  std::vector<double> holds = vertices.values(condition.expression);
  for (double &value : holds)
    value = std::abs(value);
  return without_prescribed_rows(domain_.spread(holds));
}

template <int dim>
Mask MaskChooser<dim>::cheapest(const std::vector<double> &bounds) const
{
  Mask mask(bounds.size(), 0.0);
  const double largest = largest_by_mask(domain_.processes, mask, bounds).whole;
  if (largest == 0)
    return mask;

  // A row turns fast when the threshold falls below `near`, and joins the support below `far`.
  const std::vector<double> near = domain_.spread(bounds);
  const std::vector<double> far = domain_.spread(near);
  std::vector<double> joining(levels, 0.0);
  std::vector<double> slow_bound(levels, 0.0); // if the levels before this one are fast
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    ++joining[level_of(far[i], largest)];
    double &bound = slow_bound[level_of(near[i], largest)];
    bound = std::max(bound, bounds[i]);
  }
  domain_.processes.sum(joining);
  domain_.processes.max(slow_bound);
  for (std::size_t level = levels - 1; level > 0; --level)
    slow_bound[level - 1] = std::max(slow_bound[level - 1], slow_bound[level]);

  std::size_t best = 0;
  double least_cost = 0.9 * cost({.whole = largest}, 0); // a split must be worth its error
  double support_rows = 0;
  for (std::size_t level = 1; level < levels && slow_bound[level] > 0; ++level) {
    support_rows += joining[level - 1];
    const double predicted = cost({slow_bound[level], largest, largest}, support_rows);
    if (predicted < least_cost * (1 - 1e-9)) {
      least_cost = predicted;
      best = level;
    }
  }
  for (std::size_t i = 0; i < mask.size(); ++i)
    mask[i] = level_of(near[i], largest) < best ? 1 : 0;
  return without_prescribed_rows(std::move(mask));
}

SpectralRadii largest_by_mask(const Processes &processes, const Mask &mask,
                              const std::vector<double> &values)
{
  std::array<double, 2> largest{};
  for (std::size_t i = 0; i < values.size(); ++i) {
    double &part = largest[mask[i] != 0 ? 1 : 0];
    part = std::max(part, std::isnan(values[i]) ? HUGE_VAL : values[i]);
  }
  processes.max(largest);
  return {largest[0], largest[1], std::max(largest[0], largest[1])};
}

template class MaskChooser<2>;
template class MaskChooser<3>;

} // namespace mrock
