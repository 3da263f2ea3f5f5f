#include "integrators/numerics/state_scale.h"

#include <algorithm>

namespace mrock {

Extents Extents::of(const ReductionRole &processes, std::size_t count,
                    std::span<const double> before, std::span<const double> y)
{
  Extents extents;
  for (std::size_t k = 0, rows = y.size() / count; k < count; ++k)
    extents.components.push_back(
        Extent::of(processes, before.subspan(k * rows, rows), y.subspan(k * rows, rows)));
  return extents;
}

Extent Extents::whole() const
{
  Extent all = components.front();
  for (const Extent &own : components)
    all = {std::min(all.lowest, own.lowest), std::max(all.highest, own.highest),
           std::max(all.change, own.change)};
  return all;
}

StateScale::StateScale(const IntegratorSettings &settings, double natural_change,
                       const std::vector<StateComponent> &traits, std::size_t unknowns)
    : rows_(unknowns / traits.size()),
      last_early_age_(0.01 * (settings.end_time - settings.start_time))
{
  for (const auto &[absolute_tolerance, may_amplify, is_product] : traits) {
    is_product_.push_back(is_product);
    IntegratorSettings own = settings;
    own.absolute_tolerance = absolute_tolerance ? absolute_tolerance : settings.absolute_tolerance;
    components.emplace_back(own, natural_change, may_amplify);
  }
}

void StateScale::set_natural_change(double share)
{
  for (ErrorScale &scale : components)
    scale.set_natural_change(share);
}

void StateScale::record(const Extents &extents, double tau)
{
  for (std::size_t k = 0; k < components.size(); ++k)
    components[k].record(extents.components[k], tau);
}

Extents StateScale::extents() const
{
  Extents all;
  for (const ErrorScale &scale : components)
    all.components.push_back(scale.extent());
  return all;
}

double StateScale::largest_so_far() const
{
  return std::ranges::max(components, {}, &ErrorScale::largest_so_far).largest_so_far();
}

Tolerances StateScale::tolerance(double t, const Extents &next, double rounding) const
{
  Tolerances all{.rows = rows_};
  for (std::size_t k = 0; const ErrorScale &scale : components)
    all.components.push_back(
        scale.tolerance(t, next.components[k++], rounding * scale.extent().magnitude()));
  return all;
}

Tolerances StateScale::tolerance(double t) const
{
  Tolerances all{.rows = rows_};
  for (const ErrorScale &scale : components)
    all.components.push_back(scale.tolerance(t));
  return all;
}

void StateScale::anticipate_products(double age, double next_age, const Extents &next,
                                     Tolerances &tolerance) const
{
  const bool is_early = age > 0 && next_age < last_early_age_;
  if (!is_early)
    return;
  constexpr double largest_power = 40; // stands in for that of a product which is still zero
  for (std::size_t k = 0; k < components.size(); ++k) {
    const double before = components[k].extent().magnitude();
    const double power =
        before == 0 ? largest_power
                    : std::log(next.components[k].magnitude() / before) / std::log(next_age / age);
    if (is_product_[k] && !components[k].fixed_tolerance() && power > 1)
      tolerance.components[k].absolute *= std::exp2(std::min(power, largest_power) - 1);
  }
}

void StateScale::archive(const Archive &archive)
{
  for (std::size_t k = 0; k < components.size(); ++k)
    components[k].archive(k == 0 ? archive : archive[std::to_string(k)]);
}

} // namespace mrock
