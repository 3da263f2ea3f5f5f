#include "physics/reactions/affine_rates.h"

#include "base/sums.h"
#include "formulas/enclosure.h"

#include <map>

namespace mrock {

namespace {

/// Of the typical bound of diffusion. The radii grow by beta, and the stages by half this share.
constexpr double largest_share_of_a_loss = 0.25;

/// Minus the slope of a factor in u, if that is one number at all times and for all u.
std::optional<double> loss_in(const RateProduct &product, const Range &times)
{
  constexpr double far = 1e30;
  if (product.moves() || product.factor().uses(var::x, var::z))
    return std::nullopt;
  std::vector<Enclosure> variables(var::first_species + 1);
  variables[var::t] = Enclosure::anywhere(times);
  variables[var::first_species] = Enclosure::along(0, -far, far);
  const Range slope = Encloser(product.factor())(variables).slopes[0];
  if (!std::isfinite(slope.width()) || slope.width() > 1e-14 * slope.magnitude())
    return std::nullopt;
  return -slope.centre() / far;
}

} // namespace

std::optional<AffineRates> AffineRates::of(const std::deque<Rate> &rates, Equation &equation)
{
  const LumpedData &data = equation.data();
  AffineRates all;
  std::map<Index, std::array<double, 2>> losses; // of the state, and of heat by sources
  for (const Rate &rate : rates)
    for (const RateProduct &product : rate.products) {
      const std::optional<double> loss = loss_in(product, data.placement.times());
      if (!loss || rate.has_limited_domain)
        return std::nullopt;
      Gain gain{product.factor().with(var::first_species, 0)};
      std::vector<double> weights;
      for (const Index row : rate.footprint().rows) {
        const std::size_t i = weights.size();
        const double amount = rate.source.condition == nullptr
                                  ? rate.footprint().amount(i, product.density(i, 0))
                                  : 0;
        weights.push_back(rate.weight(product, i, 0));
        gain.by_sources += amount;
        losses[row] = {losses[row][0] + *loss * weights.back(), losses[row][1] + *loss * amount};
      }
      if (gain.factor.uses(var::t)) {
        gain.profile.add(data, rate.footprint().rows, weights);
        all.gains_.push_back(std::move(gain));
      }
    }

  std::vector<double> values;
  for (const auto &[row, loss] : losses) {
    all.rows_.push_back(row);
    values.push_back(loss[0]);
    all.to_free_rows_.push_back(data.mass[row] * loss[0]);
    all.by_sources_.push_back(loss[1]);
    const bool is_loss = loss[0] >= 0 && std::isfinite(loss[1]);
    all.largest_loss_ = std::max(all.largest_loss_, is_loss ? loss[0] : HUGE_VAL);
  }
  all.losses_.add(data, all.rows_, values);
  const Communicator &processes = data.domain().processes;
  all.largest_loss_ = processes.max(all.largest_loss_);
  if (all.largest_loss_ >
      largest_share_of_a_loss * typical_bound_of(equation.diffusion().bounds(), processes))
    return std::nullopt;
  return all;
}

HeatSupply AffineRates::list(double t, Sweep &sweep) const
{
  HeatSupply supply;
  for (const Gain &gain : gains_) {
    const double factor = gain.factor(std::array{0.0, 0.0, 0.0, t});
    supply.by_solution += sweep.add(gain.profile.times(factor));
    supply.by_sources += factor * gain.by_sources;
  }
  const ScaledProfile losses = losses_.times(1);
  sweep.losses = {losses.rows, losses.values};
  return supply;
}

HeatSupply AffineRates::supplied_by_losses(std::span<const double> u) const
{
  const auto total = [&](const std::vector<double> &heats) {
    return -interleaved_sum(rows_.size(), [&](std::size_t i) { return heats[i] * u[rows_[i]]; });
  };
  return {.by_solution = total(to_free_rows_), .by_sources = total(by_sources_)};
}

} // namespace mrock
