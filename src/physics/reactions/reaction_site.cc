#include "physics/reactions/reaction_site.h"

#include "base/sums.h"
#include "base/value_range.h"
#include "integrators/numerics/norms.h"

#include <numeric>

namespace mrock {

namespace {

/// The inputs of the programs are these three, then each field of each species, and then the
/// columns.
constexpr unsigned time_input = 0;
constexpr unsigned fraction_input = 1;
constexpr unsigned a_input = 2;
constexpr unsigned first_field = 3;

} // namespace

ReactionSite::ReactionSite(std::vector<Index> rows, std::vector<const Rate *> rates,
                           std::vector<const LumpedData *> data, Traits traits)
    : rows_(std::move(rows)), rates_(std::move(rates)), data_(std::move(data)),
      traits_(std::move(traits)), forces_(data_.size(), graph_.constant(0))
{
  cut_into_blocks();
  if (traits_.peaks != nullptr)
    columns_.emplace_back();
  for (std::size_t j = 0; j < rates_.size(); ++j)
    add_rate(j);
  for (std::size_t k = 0; k < data_.size(); ++k) {
    if (!forces_[k].is(0))
      reacting_.push_back(k);
    const auto is_source = [&](const Rate *rate) {
      return rate->species == k && rate->source.condition == nullptr;
    };
    if (std::ranges::any_of(rates_, is_source) && !has_only_sources(k))
      mixed_.push_back(k);
  }
  begin_step();
}

// A long run of rows is read in place, and the others are gathered.
void ReactionSite::cut_into_blocks()
{
  constexpr Index long_run = 32;
  const auto is_run = [&](Index first, Index size) {
    return first + size <= rows_.size() && rows_[first + size - 1] == rows_[first] + size - 1;
  };
  for (Index first = 0; first < rows_.size(); first += blocks_.back().size) {
    const bool is_long = is_run(first, long_run);
    Index size = 1;
    while (size < BlockProgram::block_size && first + size < rows_.size() &&
           (is_long ? is_run(first, size + 1) : !is_run(first + size, long_run)))
      ++size;
    blocks_.push_back({first, size, is_run(first, size)});
  }
}

bool ReactionSite::is_free(std::size_t species) const
{
  return data_[species]->constraints.is_free(rows_.front());
}

bool ReactionSite::has_only_sources(std::size_t species) const
{
  return !forces_[species].is(0) && std::ranges::none_of(rates_, [&](const Rate *rate) {
    return rate->species == species && rate->source.condition != nullptr;
  });
}

bool ReactionSite::is_on_a_boundary() const
{
  return std::ranges::any_of(rates_, [&](const Rate *rate) {
    return rate->source.condition != nullptr || !is_free(rate->species);
  });
}

LocalValue ReactionSite::input(Field field, std::size_t species)
{
  if ((field == slope && !traits_.has_slopes) || (field == trend && !traits_.has_trend))
    return graph_.constant(field == slope ? 1 : 0);
  return graph_.input(first_field + field * data_.size() + species);
}

LocalValue ReactionSite::column_input(std::size_t position)
{
  return graph_.input(first_field + fields * data_.size() + position);
}

LocalValue ReactionSite::column(const std::function<double(std::size_t)> &value_at)
{
  constexpr double rounding = 1e-13;
  std::vector<double> values(rows_.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = value_at(i);
  const Range range = range_of(values);
  if (range.width() <= rounding * range.magnitude() && std::isfinite(values.front()))
    return graph_.constant(std::abs(range.low - 1) <= rounding ? 1 : range.low);
  const std::size_t position = std::ranges::find(columns_, values) - columns_.begin();
  if (position == columns_.size())
    columns_.push_back(std::move(values));
  return column_input(position);
}

LocalValue ReactionSite::profile(std::size_t rate, const RateProduct &product)
{
  if (!product.moves())
    return column([&](std::size_t i) { return product.parabola(positions_[rate][i])[0]; });
  auto same = std::ranges::find_if(moving_, [&](const MovingProfile &known) {
    return known.product->profile() == product.profile() &&
           rates_[known.rate]->footprint().rows == rates_[rate]->footprint().rows;
  });
  if (same == moving_.end()) {
    same = moving_.insert(same, {&product, rate, columns_.size()});
    columns_.resize(columns_.size() + 3);
  }
  const std::size_t first = same->first_column;
  const LocalValue fraction = graph_.input(fraction_input, true);
  return column_input(first) +
         fraction * (column_input(first + 1) + fraction * column_input(first + 2));
}

LocalValue ReactionSite::value_of(Expression formula, LocalVector variables)
{
  for (const Expression &part : formula.extract_parts(var::x, var::z, variables.size())) {
    const std::vector<double> samples = data_.front()->vertices().subset(rows_).values(part);
    variables.push_back(column([&](std::size_t i) { return samples[i]; }));
  }
  return graph_.of(formula, variables);
}

LocalValue ReactionSite::partition(const Solubility &solubility, Index phase,
                                   const LocalVector &variables)
{
  LocalValue mean = graph_.constant(0);
  for (const Solubility::Phase &own : solubility.phases())
    mean = mean + column([&](std::size_t i) { return own.share(rows_[i]); }) *
                      value_of(own.formula->expression, variables);
  return value_of(solubility.phases()[phase].formula->expression, variables) / mean;
}

void ReactionSite::add_rate(std::size_t j)
{
  const Rate &rate = *rates_[j];
  std::vector<Index> &positions = positions_.emplace_back();
  HeatQuery{rows_}.for_each_among(
      rate.footprint().rows, [&](std::size_t i, std::size_t /*k*/) { positions.push_back(i); });

  LocalVector variables(first_profile, graph_.input(time_input, true));
  for (std::size_t k = 0; k < data_.size(); ++k)
    variables[var::first_species + k] = input(solution, k);
  if (traits_.peaks != nullptr)
    variables[var::peak] = column_input(0);
  const LocalVector means = variables;
  for (std::size_t k = 0; k < traits_.solubilities.size(); ++k)
    if (const Solubility *const solubility = traits_.solubilities[k])
      variables[var::first_species + k] =
          means[var::first_species + k] * partition(*solubility, rate.source.phase, means);
  for (const RateProduct &product : rate.products)
    variables.push_back(profile(j, product));
  densities_.push_back(value_of(rate.in_profiles, std::move(variables)));
  const LocalValue weight = column(
      [&](std::size_t i) { return rate.data.mass.rate_of(rate.footprint(), positions[i], 1); });
  forces_[rate.species] = forces_[rate.species] + weight * densities_.back();
}

void ReactionSite::begin_step()
{
  if (traits_.peaks != nullptr)
    gather(*traits_.peaks, rows_, columns_.front());
  for (const auto &[product, rate, first] : moving_) {
    for (std::size_t power = 0; power < 3; ++power)
      columns_[first + power].resize(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i)
      for (std::size_t power = 0; const double coefficient : product->parabola(positions_[rate][i]))
        columns_[first + power++][i] = coefficient;
  }
}

// By the state.
LocalMatrix ReactionSite::jacobian()
{
  LocalMatrix matrix(data_.size());
  for (std::size_t k = 0; k < data_.size(); ++k)
    for (std::size_t l = 0; l < data_.size(); ++l)
      matrix[k].push_back(graph_.derivative(forces_[k], input(solution, l)) * input(slope, l));
  return matrix;
}

// Time is one more unknown, with the rate one. So an equilibrium that moves with t has no lag.
ReactionSite::Average ReactionSite::average(bool is_guarded)
{
  const LocalValue a = graph_.input(a_input, true);
  const ShiftedFactors factors(jacobian(), a);
  LocalVector whole;
  LocalVector driven;
  for (std::size_t k = 0; k < data_.size(); ++k)
    driven.push_back(whole.emplace_back(input(force, k) + forces_[k]) + a * input(trend, k));
  const LocalVector once = factors.solve(driven);
  for (std::size_t k = 0; k < data_.size(); ++k)
    driven[k] = driven[k] + whole[k] - once[k];
  LocalVector twice = factors.solve(driven);
  LocalVector change;
  for (std::size_t k = 0; k < data_.size(); ++k)
    change.push_back(a * (twice[k] - once[k]));

  // It would damp a mode that grows faster than this, so such a step must fail.
  if (is_guarded && !reacting_.empty())
    twice[reacting_[0]] =
        if_above(factors.least_pivot(), a.like(0.5), twice[reacting_[0]], a.like(NAN));
  return {twice, change};
}

LocalVector ReactionSite::densities_after(const LocalVector &change)
{
  LocalVector densities = densities_;
  for (std::size_t j = 0; j < densities.size(); ++j)
    for (std::size_t l = 0; l < change.size(); ++l)
      densities[j] = densities[j] + graph_.derivative(densities_[j], input(solution, l)) *
                                        input(slope, l) * change[l];
  return densities;
}

// Its outputs are the force on each reacting species, and then the heat by the sources of each
// mixed one.
BlockProgram &ReactionSite::program_of_rates(bool is_averaged)
{
  std::optional<BlockProgram> &program = is_averaged ? averaged_ : plain_;
  if (program)
    return *program;
  const Average all = is_averaged ? average(true) : Average{forces_};
  LocalVector outputs;
  for (const std::size_t k : reacting_)
    outputs.push_back(is_averaged ? all.force[k] - input(force, k) : all.force[k]);
  const LocalVector densities = densities_after(all.change);
  for (const std::size_t k : mixed_) {
    LocalValue &heat = outputs.emplace_back(graph_.constant(0));
    for (std::size_t j = 0; j < rates_.size(); ++j)
      if (rates_[j]->species == k && rates_[j]->source.condition == nullptr)
        heat = heat + densities[j] * column([&](std::size_t i) {
                        return rates_[j]->footprint().measures[positions_[j][i]];
                      });
  }
  return program.emplace(graph_, outputs);
}

void ReactionSite::run_on(const Block &block, BlockProgram &program,
                          const ReactionPoint &point) const
{
  const std::size_t n = data_.size();
  const std::array all{point.u, point.slopes, point.force, point.trend};
  const std::span<const double *> columns = program.columns();
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::size_t number = program.inputs()[k] - first_field;
    if (number >= fields * n) {
      columns[k] = &columns_[number - fields * n][block.first];
      continue;
    }
    const double *const values = &all[number / n][number % n * data_[0]->mass.size()];
    double *const room = program.room_for(k);
    if (!block.is_contiguous)
      for (Index i = 0; i < block.size; ++i)
        room[i] = values[rows_[block.first + i]];
    columns[k] = block.is_contiguous ? values + rows_[block.first] : room;
  }
  program.run(columns, block.size);
}

template <typename Visit>
void ReactionSite::run(BlockProgram &program, const ReactionPoint &point, Order order,
                       const Visit &visit)
{
  program.set_uniform(std::array{point.t, point.fraction, point.a},
                      std::min<std::size_t>(rows_.size(), BlockProgram::block_size));
  const auto work = [&](BlockProgram &own, std::size_t first, std::size_t last) {
    for (const Block &block : std::span(blocks_).subspan(first, last - first)) {
      run_on(block, own, point);
      visit(block, own);
    }
  };
  if (order == Order::any)
    program.share_out(blocks_.size(), work);
  else
    work(program, 0, blocks_.size());
}

void ReactionSite::add_to(const ReactionPoint &point, double step, std::span<double> state,
                          std::span<RateSupply> supplies)
{
  results_.resize((reacting_.size() + mixed_.size()) * blocks_.size());
  run(program_of_rates(point.a > 0), point, Order::any,
      [&](const Block &block, const BlockProgram &program) {
        const Index *const rows = &rows_[block.first];
        for (std::size_t k = 0; k < reacting_.size(); ++k) {
          const std::vector<double> &mass = data_[reacting_[k]]->mass.values();
          const double *const rates = program.output(k);
          double *const own = &state[reacting_[k] * mass.size()];
          const auto add = [&](const auto &row) {
            for (std::size_t i = 0; i < block.size; ++i)
              own[row(i)] += step * rates[i];
            result_of(block, k) =
                interleaved_sum(block.size, [&](std::size_t i) { return mass[row(i)] * rates[i]; });
          };
          if (block.is_contiguous)
            add([first = std::size_t{rows[0]}](std::size_t i) { return first + i; });
          else
            add([&](std::size_t i) { return rows[i]; });
        }
        // A rate may be singular at a prescribed row.
        for (std::size_t k = reacting_.size(); k < reacting_.size() + mixed_.size(); ++k)
          result_of(block, k) =
              interleaved_sum(block.size, [heat = program.output(k)](std::size_t i) {
                return std::isfinite(heat[i]) ? heat[i] : 0;
              });
      });
  const auto total = [&](std::size_t k) {
    return std::accumulate(results(k).begin(), results(k).end(), 0.0);
  };
  for (std::size_t k = 0; k < reacting_.size(); ++k) {
    const double heat = total(k);
    supplies[reacting_[k]].to_free_rows += heat;
    if (has_only_sources(reacting_[k]))
      supplies[reacting_[k]].by_sources += heat;
  }
  for (std::size_t k = reacting_.size(); const std::size_t species : mixed_)
    supplies[species].by_sources += total(k++);
}

void ReactionSite::measure(const ReactionPoint &point, std::span<double> largest)
{
  if (!spectrum_) {
    LocalMatrix of_free_species = jacobian();
    for (LocalVector &row : of_free_species)
      for (std::size_t l = 0; l < row.size(); ++l)
        row[l] = is_free(l) ? row[l] : graph_.constant(0);
    spectrum_.emplace(graph_, spectrum_of(of_free_species));
  }
  results_.resize(largest.size() * blocks_.size());
  run(*spectrum_, point, Order::any, [&](const Block &block, const BlockProgram &program) {
    for (std::size_t k = 0; k < largest.size(); ++k)
      result_of(block, k) = max_norm(ReductionRole(), {program.output(k), block.size});
  });
  for (std::size_t k = 0; k < largest.size(); ++k)
    largest[k] = std::max(largest[k], largest_magnitude(results(k)));
}

void ReactionSite::list_slopes(const ReactionPoint &point,
                               const std::function<void(const RateSlopes &)> &visit)
{
  if (!slopes_) {
    LocalVector outputs;
    for (const std::size_t k : reacting_)
      for (std::size_t l = 0; l < data_.size(); ++l)
        if (const LocalValue entry = graph_.derivative(forces_[k], input(solution, l));
            !entry.is(0)) {
          outputs.push_back(entry);
          places_of_slopes_.push_back({k, l});
        }
    slopes_.emplace(graph_, outputs);
  }
  run(*slopes_, point, Order::kept, [&](const Block &block, const BlockProgram &program) {
    for (std::size_t e = 0; const auto &[k, l] : places_of_slopes_)
      visit({k, l, std::span(rows_).subspan(block.first, block.size), program.output(e++)});
  });
}

// A fast reaction multiplies any error of the solution. Its average does not.
void ReactionSite::prepare_heats(const ReactionPoint &point)
{
  if (!heats_)
    heats_.emplace(graph_, densities_after(average(false).change));
  latest_heats_.resize(rates_.size(), std::vector<double>(rows_.size()));
  run(*heats_, point, Order::any, [&](const Block &block, const BlockProgram &program) {
    for (std::size_t j = 0; j < rates_.size(); ++j)
      std::copy_n(program.output(j), block.size, &latest_heats_[j][block.first]);
  });
}

void ReactionSite::add_heat(std::size_t species, const HeatQuery &query) const
{
  for (std::size_t j = 0; j < latest_heats_.size(); ++j)
    if (const Rate &rate = *rates_[j];
        rate.species == species && query.concerns(rate.source.condition))
      query.for_each_among(rows_, [&](std::size_t i, std::size_t k) {
        query.heat[k] += rate.footprint().amount(positions_[j][i], latest_heats_[j][i]);
      });
}

} // namespace mrock
