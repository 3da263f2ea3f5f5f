#include "physics/reactions/reaction_site.h"

#include "base/value_range.h"

namespace mrock {
namespace {

/// The inputs of the programs are these two, then each field of each species, and then the columns.
constexpr unsigned time_input = 0;
constexpr unsigned a_input = 1;
constexpr unsigned first_field = 2;

} // namespace

ReactionSite::ReactionSite(std::vector<Index> rows, std::vector<const RateTerm *> terms,
                           std::vector<const LumpedData *> data, bool has_slopes, bool has_trend)
    : rows_(std::move(rows)), terms_(std::move(terms)), data_(std::move(data)),
      has_slopes_(has_slopes), has_trend_(has_trend), rates_(data_.size(), graph_.constant(0))
{
  cut_into_blocks();
  for (const RateTerm *term : terms_)
    add_term(*term);
  for (std::size_t k = 0; k < data_.size(); ++k) {
    if (!rates_[k].is(0))
      reacting_.push_back(k);
    LocalVector &row = jacobian_.emplace_back();
    for (std::size_t l = 0; l < data_.size(); ++l)
      row.push_back(graph_.derivative(rates_[k], input(solution, l)) * input(slope, l));
  }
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

LocalValue ReactionSite::input(Field field, std::size_t species)
{
  if ((field == slope && !has_slopes_) || (field == trend && !has_trend_))
    return graph_.constant(field == slope ? 1 : 0);
  return graph_.input(first_field + field * data_.size() + species);
}

LocalValue ReactionSite::column(std::vector<double> values)
{
  constexpr double rounding = 1e-13;
  const Range range = range_of(values);
  if (range.width() <= rounding * range.magnitude() && std::isfinite(values.front()))
    return graph_.constant(std::abs(range.low - 1) <= rounding ? 1 : range.low);
  const std::size_t position = std::ranges::find(columns_, values) - columns_.begin();
  if (position == columns_.size())
    columns_.push_back(std::move(values));
  return graph_.input(first_field + fields * data_.size() + position);
}

void ReactionSite::add_term(const RateTerm &term)
{
  const Footprint &footprint = term.source->footprint;
  std::vector<Index> positions;
  HeatQuery{rows_}.for_each_among(footprint.rows,
                                  [&](std::size_t i, std::size_t) { positions.push_back(i); });
  const auto own = [&](std::span<const double> on_the_footprint) {
    std::vector<double> values;
    gather(on_the_footprint, positions, values);
    return column(std::move(values));
  };

  LocalVector variables(var::count, graph_.input(time_input, true));
  variables[var::u] = input(solution, term.species);
  for (std::size_t k = 0; k < data_.size(); ++k)
    variables.push_back(input(solution, k));
  for (const std::vector<double> &profile : term.profiles)
    variables.push_back(own(profile));
  heats_.push_back(graph_.of(term.rate, variables));

  std::vector<double> weights(footprint.rows.size(), 1.0);
  data_[term.species]->divide_by_mass(footprint, weights);
  rates_[term.species] = rates_[term.species] + own(weights) * heats_.back();
}

// Time is one more unknown, with the rate one. So an equilibrium that moves with t has no lag.
std::array<LocalVector, 2> ReactionSite::average(bool is_guarded)
{
  const LocalValue a = graph_.input(a_input, true);
  const ShiftedFactors factors(jacobian_, a);
  LocalVector whole;
  LocalVector driven;
  for (std::size_t k = 0; k < data_.size(); ++k)
    driven.push_back(whole.emplace_back(input(force, k) + rates_[k]) + a * input(trend, k));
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

BlockProgram &ReactionSite::program_of_rates(bool is_averaged)
{
  std::optional<BlockProgram> &program = is_averaged ? averaged_ : plain_;
  if (program)
    return *program;
  const LocalVector all = is_averaged ? average(true)[0] : rates_;
  LocalVector outputs;
  for (const std::size_t k : reacting_)
    outputs.push_back(is_averaged ? all[k] - input(force, k) : all[k]);
  return program.emplace(graph_, outputs);
}

void ReactionSite::run(BlockProgram &program, const ReactionPoint &point, const BlockVisitor &visit)
{
  const std::size_t n = data_.size();
  const std::array all{point.u, point.slopes, point.force, point.trend};
  const std::span<const unsigned> inputs = program.inputs();
  std::vector<const double *> columns(inputs.size());
  gathered_.resize(inputs.size() * BlockProgram::block_size);
  program.set_uniform(std::array{point.t, point.a});
  for (const Block &block : blocks_) {
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      const std::size_t number = inputs[k] - first_field;
      if (number >= fields * n) {
        columns[k] = &columns_[number - fields * n][block.first];
        continue;
      }
      const double *const values = &all[number / n][number % n * data_[0]->mass.size()];
      double *const room = &gathered_[k * BlockProgram::block_size];
      for (Index i = 0; i < block.size && !block.is_contiguous; ++i)
        room[i] = values[rows_[block.first + i]];
      columns[k] = block.is_contiguous ? values + rows_[block.first] : room;
    }
    program.run(columns, block.size);
    visit(block, program);
  }
}

double ReactionSite::add_to(const ReactionPoint &point, double step, std::span<double> state)
{
  double supply = 0;
  run(program_of_rates(point.a > 0), point, [&](const Block &block, const BlockProgram &program) {
    const Index *const rows = &rows_[block.first];
    for (std::size_t k = 0; k < reacting_.size(); ++k) {
      const std::vector<double> &mass = data_[reacting_[k]]->mass;
      const double *const rates = program.output(k);
      double *const own = &state[reacting_[k] * mass.size()];
      const auto add = [&](const auto &row) {
        for (std::size_t i = 0; i < block.size; ++i)
          own[row(i)] += step * rates[i];
        supply +=
            interleaved_sum(block.size, [&](std::size_t i) { return mass[row(i)] * rates[i]; });
      };
      if (block.is_contiguous)
        add([first = std::size_t{rows[0]}](std::size_t i) { return first + i; });
      else
        add([&](std::size_t i) { return rows[i]; });
    }
  });
  return supply;
}

void ReactionSite::measure(const ReactionPoint &point, std::span<double> largest)
{
  if (!spectrum_) {
    LocalMatrix of_free_species = jacobian_;
    for (LocalVector &row : of_free_species)
      for (std::size_t l = 0; l < row.size(); ++l)
        row[l] = is_free(l) ? row[l] : graph_.constant(0);
    spectrum_.emplace(graph_, spectrum_of(of_free_species));
  }
  run(*spectrum_, point, [&](const Block &block, const BlockProgram &program) {
    for (std::size_t k = 0; k < largest.size(); ++k)
      largest[k] = std::max(largest[k], max_norm(ReductionRole(), {program.output(k), block.size}));
  });
}

void ReactionSite::for_each_entry(const ReactionPoint &point, const EntryVisitor &visit)
{
  LocalVector outputs;
  std::vector<std::array<std::size_t, 2>> places;
  for (const std::size_t k : reacting_)
    for (std::size_t l = 0; l < data_.size(); ++l)
      if (!jacobian_[k][l].is(0)) {
        outputs.push_back(jacobian_[k][l]);
        places.push_back({k, l});
      }
  run(entries_ ? *entries_ : entries_.emplace(graph_, outputs), point,
      [&](const Block &block, const BlockProgram &program) {
        for (std::size_t e = 0; e < places.size(); ++e)
          for (Index i = 0; i < block.size; ++i)
            visit(rows_[block.first + i], places[e][0], places[e][1], program.output(e)[i]);
      });
}

// A fast reaction multiplies any error of the solution. Its average does not.
void ReactionSite::prepare_heats(const ReactionPoint &point)
{
  if (std::ranges::all_of(terms_, [&](const RateTerm *term) {
        return term->source->condition == nullptr && is_free(term->species);
      }))
    return;
  if (!heats_by_term_) {
    const LocalVector change = average(false)[1];
    LocalVector outputs = heats_;
    for (std::size_t j = 0; j < heats_.size(); ++j)
      for (std::size_t l = 0; l < change.size(); ++l)
        outputs[j] = outputs[j] +
                     graph_.derivative(heats_[j], input(solution, l)) * input(slope, l) * change[l];
    heats_by_term_.emplace(graph_, outputs);
  }
  latest_heats_.resize(terms_.size(), std::vector<double>(rows_.size()));
  run(*heats_by_term_, point, [&](const Block &block, const BlockProgram &program) {
    for (std::size_t j = 0; j < terms_.size(); ++j)
      std::copy_n(program.output(j), block.size, &latest_heats_[j][block.first]);
  });
}

void ReactionSite::add_heat(std::size_t species, const HeatQuery &query) const
{
  for (std::size_t j = 0; j < latest_heats_.size(); ++j) {
    const PlacedFormula &source = *terms_[j]->source;
    if (terms_[j]->species == species && query.concerns(source.condition))
      query.for_each_among(rows_, [&](std::size_t i, std::size_t k) {
        const std::vector<Index> &rows = source.footprint.rows;
        query.heat[k] += source.footprint.amount(
            std::ranges::lower_bound(rows, rows_[i]) - rows.begin(), latest_heats_[j][i]);
      });
  }
}

} // namespace mrock
