#include "physics/reactions/rate_errors.h"

#include "base/value_range.h"
#include "formulas/solution_terms.h"
#include "kernels/vectors.h"

namespace mrock {

namespace {

std::vector<std::size_t> species_in(const Expression &formula, std::size_t count)
{
  std::vector<std::size_t> used;
  for (std::size_t k = 0; k < count; ++k)
    if (formula.uses(var::first_species + k))
      used.push_back(k);
  return used;
}

} // namespace

std::vector<RateErrors> errors_of(const std::deque<Rate> &rates, std::size_t species)
{
  std::vector<RateErrors> all;
  for (const Rate &rate : rates)
    for (const RateProduct &product : rate.products) {
      const std::vector<std::size_t> used = species_in(product.factor(), species);
      for (const std::size_t k : used)
        if (const unsigned variable = var::first_species + k;
            used.size() == 1 || product.factor().jumps_in(variable, variable))
          all.emplace_back(rate, product, k, species);
    }
  return all;
}

RateErrors::RateErrors(const Rate &rate, const RateProduct &product, std::size_t along,
                       std::size_t species)
    : rate_(rate), product_(product), along_(along), others_(species_in(product.factor(), species)),
      factor_(product.factor()), variables_(var::count + species),
      uses_place_(product.factor().uses(var::x, var::z)),
      has_moving_threshold_(product.factor()
                                .branch(var::first_species + along, var::first_species + along)
                                .uses(var::t))
{
  std::erase(others_, along);
  const std::vector<Index> &rows = rate.footprint().rows;
  for (Index i = 0; i < rows.size(); ++i)
    if (const double weight = rate.weight(product, i, 0);
        product.moves() ? rate.data.constraints.is_free(rows[i]) : weight != 0) {
      positions_.push_back(i);
      rows_.push_back(rows[i]);
      weights_.push_back(weight);
    }
}

void RateErrors::watch_growth(const Range &u)
{
  if (along_ != rate_.species || !others_.empty() || rate_.footprint().is_empty())
    return;
  const VariableBox &box = rate_.footprint().box;
  std::ranges::transform(box, variables_.begin(), Enclosure::anywhere);
  variables_[var::first_species + along_] = Enclosure::along(0, u.low, u.high);
  amplifies_ =
      (Encloser(product_.profile()).over(box).value * factor_(variables_).slopes[0]).high > 0;
  if (amplifies_)
    at_rows_.emplace(
        product_.factor().with(var::first_species + along_, Expression::variable(var::u)),
        rate_.data.vertices().subset(rows_));
}

void RateErrors::add_to(const StepOfSpecies &step, std::span<const Index> pinned)
{
  if (product_.moves())
    for (std::size_t i = 0; i < rows_.size(); ++i)
      weights_[i] = rate_.weight(product_, positions_[i], step.times.high);
  gather(step.first.of(along_), rows_, first_u_);
  gather(step.last.of(along_), rows_, last_u_);
  if (amplifies_)
    add_errors_of_growth(step);
  HeatQuery{pinned}.for_each_among(
      rows_, [&](std::size_t i, std::size_t /*k*/) { first_u_[i] = last_u_[i]; });
  add_unseen_errors(step, 0, rows_.size());
}

// A value that is far below the tolerance may still grow to matter. So where this product makes it
// grow, or fall for a time, a step must follow that at least roughly.
void RateErrors::add_errors_of_growth(const StepOfSpecies &step) const
{
  constexpr double weight = 0.005; // a step then changes such a value by a tenth, by default
  const bool may_turn = product_.factor().uses(var::t);
  std::vector<double> rates(rows_.size());
  std::vector<double> at_zero(rows_.size());
  at_rows_->evaluate(step.times.high, last_u_, rates);
  at_rows_->evaluate(step.times.high, std::array{0.0}, at_zero);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const double first = first_u_[i];
    const double last = last_u_[i];
    const double growth = step.times.width() * weights_[i] * (rates[i] - at_zero[i]) / last;
    const double change = std::min(std::abs(growth), std::abs(last - first) /
                                                         std::min(std::abs(first), std::abs(last)));
    double &error = step.error[rows_[i]];
    if (first * last > 0 && (growth > 0 || may_turn) && std::abs(last) > 1e-30 * step.spread)
      error = std::max(std::abs(error), weight * change * change * step.spread);
  }
}

RateErrors::Batch RateErrors::enclose(const StepOfSpecies &step, std::size_t first,
                                      std::size_t last)
{
  const bool is_one_row = last - first == 1;
  Batch batch;
  for (std::size_t i = first; i < last; ++i) {
    const Range crossed = is_one_row ? crossed_between(first_u_[i], last_u_[i]).value
                                     : Range::between(first_u_[i], last_u_[i]);
    batch.values.include(crossed);
    batch.largest_change = std::max(batch.largest_change, crossed.width());
    batch.largest_weight = std::max(batch.largest_weight, std::abs(weights_[i]));
  }
  if (!(batch.largest_change > 0) || std::isinf(batch.largest_change))
    return {};

  const auto anywhere = [&](const auto &value_at_row) {
    return Enclosure::anywhere(
        range_of(last - first, [&](std::size_t i) { return value_at_row(rows_[first + i]); }));
  };
  for (unsigned d = var::x; d <= var::z; ++d)
    if (uses_place_)
      variables_[d] = anywhere([&](Index row) { return rate_.data.vertices().coordinate(row, d); });
  for (const std::size_t k : others_)
    variables_[var::first_species + k] =
        anywhere([u = step.last.of(k)](Index row) { return u[row]; });

  // A threshold that moves is followed along with u, once there is only one row.
  Enclosure &u = variables_[var::first_species + along_];
  if (is_one_row && has_moving_threshold_) {
    variables_[var::t] = crossed_between(step.times.low, step.times.high);
    u = crossed_between(first_u_[first], last_u_[first]);
  } else {
    variables_[var::t] = Enclosure::anywhere(has_moving_threshold_ ? step.times : step.times.high);
    u = Enclosure::along(0, batch.values.low, batch.values.high);
  }
  batch.factor = factor_(variables_);
  return batch;
}

// Raises the estimates of the rows that cross a kink or a jump. One enclosure clears many at once.
void RateErrors::add_unseen_errors(const StepOfSpecies &step, std::size_t first, std::size_t last)
{
  const auto [factor, values, largest_change, largest_weight] = enclose(step, first, last);
  if (largest_change == 0)
    return;
  const double effect = step.times.width() * largest_weight;
  const double unseen = unseen_force(factor);
  const double bound =
      effect * std::min(factor.value.width(), factor.bending(0) * largest_change / values.width());
  if (unseen == 0 || !(bound > step.known_error / 2))
    return;
  if (last - first > 1) {
    constexpr std::size_t parts = 8;
    for (std::size_t k = 0; k < parts; ++k)
      add_unseen_errors(step, first + (last - first) * k / parts,
                        first + (last - first) * (k + 1) / parts);
    return;
  }
  const double least_damping =
      along_ == rate_.species
          ? std::max(-(weights_[first] * factor.slopes[0]).high, 0.0) / (values.width() / 2)
          : 0;
  double &error = step.error[rows_[first]];
  error = std::max(std::abs(error), effect * unseen / (1 + step.times.width() * least_damping));
}

} // namespace mrock
