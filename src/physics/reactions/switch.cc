#include "physics/reactions/switch.h"

#include "kernels/vectors.h"

namespace mrock {

namespace {

bool jumps_with(const RateProduct &product, std::size_t species)
{
  return product.factor().jumps_in(var::first_species + species, var::first_species + species);
}

} // namespace

bool RateSwitch::is_needed(const std::deque<Rate> &rates, std::size_t species)
{
  return std::ranges::any_of(rates, [&](const Rate &rate) {
    return rate.species == species &&
           std::ranges::any_of(rate.products, [&](const RateProduct &product) {
             return jumps_with(product, species);
           });
  });
}

RateSwitch::RateSwitch(const std::deque<Rate> &rates, std::size_t species, const Enthalpy &enthalpy)
    : species_(species), enthalpy_(enthalpy)
{
  Expression own;
  const PointSet &vertices = rates.front().data.vertices();
  for (const Rate &rate : rates)
    for (const RateProduct &product : rate.products) {
      if (!jumps_with(product, species))
        continue;
      parts_.push_back({&rate, &product});
      if (rate.species != species)
        continue;
      own = Expression::apply("+", std::move(own), product.factor());
      for (std::size_t i = 0; const Index row : rate.footprint().rows)
        if (const double weight = rate.weight(product, i++, 0);
            product.moves() ? rate.data.constraints.is_free(row) : weight != 0)
          rows_.push_back(row);
    }
  std::ranges::sort(rows_);
  rows_.erase(std::unique(rows_.begin(), rows_.end()), rows_.end());
  branch_ = own.branch(var::first_species + species, var::first_species + species);
  branches_.emplace(branch_, vertices.subset(rows_));
}

void RateSwitch::release()
{
  pinned_.clear();
  holds_.clear();
}

double RateSwitch::force_of(const Part &part, Index row, std::span<const double> variables)
{
  const std::vector<Index> &rows = part.rate->footprint().rows;
  const auto found = std::ranges::lower_bound(rows, row);
  if (found == rows.end() || *found != row)
    return 0;
  const double weight = part.rate->weight(*part.product, found - rows.begin(), variables[var::t]);
  return weight != 0 ? weight * part.product->factor()(variables) : 0;
}

void RateSwitch::hold(double t, const SolutionView &u, const Stage &stage)
{
  release();
  std::vector<std::vector<double>> values(u.species());
  for (std::size_t k = 0; k < values.size(); ++k)
    if (branch_.uses(var::first_species + k))
      gather(u.of(k), rows_, values[k]);
  const std::vector<Column> columns(values.begin(), values.end());
  std::vector<double> now(rows_.size());
  std::vector<double> later(rows_.size());
  std::vector<double> slopes(rows_.size()); // of u by the state
  if (rows_.empty())
    return;

  branches_->evaluate(t, {}, now, columns);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const std::size_t unknown = species_ * u.rows + rows_[i];
    slopes[i] = enthalpy_.slope(rows_[i], values[species_][i]);
    values[species_][i] += slopes[i] * (stage.next[unknown] - stage.current[unknown]);
  }
  branches_->evaluate(t + stage.advance, {}, later, columns);
  for (std::size_t i = 0; i < rows_.size(); ++i)
    if (now[i] != later[i] || stage.is_evaluation())
      hold_row(rows_[i], t, u, stage, slopes[i]);
}

void RateSwitch::hold_row(Index row, double t, const SolutionView &u, const Stage &stage,
                          double slope)
{
  std::vector<double> variables = u.variables(parts_.front().rate->data.vertices(), row, t);
  const auto at = [&](double time, double value) -> std::span<const double> {
    variables[var::t] = time;
    variables[var::first_species + species_] = value;
    return variables;
  };
  const auto branch = [&](double time, double value) { return branch_(at(time, value)); };
  const auto force = [&](double time, double value) {
    double sum = 0;
    for (const Part &part : parts_)
      if (part.rate->species == species_)
        sum += force_of(part, row, at(time, value));
    return sum;
  };
  const std::optional<double> added =
      slide_(stage, species_ * u.rows + row, t, u.of(species_)[row], branch, force, slope);
  if (!added)
    return;

  pinned_.push_back(row);
  const double later = t + stage.advance;
  const auto [before, after] = slide_.sides();
  const double share = *added / (force(later, after) - force(later, before));
  for (const Part &part : parts_) {
    const double jump =
        force_of(part, row, at(later, after)) - force_of(part, row, at(later, before));
    if (jump == 0 || !std::isfinite(share))
      continue;
    holds_.push_back({part.rate, row, part.rate->data.mass[row] * share * jump});
    if (part.rate->species != species_)
      stage.next[part.rate->species * u.rows + row] += stage.step * share * jump;
  }
}

} // namespace mrock
