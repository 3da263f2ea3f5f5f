#include "physics/materials/enthalpy.h"

#include "base/value_range.h"

#include <fmt/format.h>

#include <map>

namespace mrock {
namespace {

/// Of its value at the reference. A capacity below this counts as having vanished.
constexpr double least_capacity = 1e-8;

/// So like rows are found to be alike. Twelve digits stay, which a difference quotient needs.
double without_its_last_digits(double value)
{
  constexpr int bits = 40;
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return std::ldexp(std::round(std::ldexp(fraction, bits)), exponent - bits);
}

bool has_nonlinear_heat(const Body &body)
{
  return !body.capacities.empty() || body.substance.latent_heat->expression != 0;
}

} // namespace

Enthalpy::Enthalpy(const LumpedData &data)
    : data_(data), is_state_(std::ranges::any_of(data.bodies, has_nonlinear_heat)), capacities_(1)
{
  if (!is_state_)
    return;
  assign_laws(list_mixtures());
  invert_laws();
}

// For each capacity, and then for each melting range: its amount in each row.
std::vector<std::vector<double>> Enthalpy::list_mixtures()
{
  const std::vector<double> zeros(data_.mass.size(), 0.0);
  std::vector<std::vector<double>> sensible{zeros};
  std::vector<std::vector<double>> latent;
  for (const Body &body : data_.bodies) {
    const std::vector<Index> &rows = body.footprint.rows;
    if (body.capacities.empty())
      for (std::size_t i = 0; i < rows.size(); ++i)
        sensible[0][rows[i]] += body.mass[i];
    for (const auto &[formula, shares] : body.capacities) {
      capacities_.push_back({data_.placement.studies().law(formula.expression, body.reference,
                                                           body.reference, least_capacity),
                             &formula});
      sensible.push_back(zeros);
      for (std::size_t i = 0; i < rows.size(); ++i)
        sensible.back()[rows[i]] = shares[i] * body.mass[i];
    }
    if (body.substance.latent_heat->expression == 0)
      continue;
    const Range &melting = body.substance.melting_range->value;
    const std::size_t k = std::ranges::find(melting_ranges_, melting) - melting_ranges_.begin();
    if (k == latent.size()) {
      melting_ranges_.push_back(melting);
      latent.push_back(zeros);
    }
    for (std::size_t i = 0; i < rows.size(); ++i)
      latent[k][rows[i]] += body.latent_heat[i];
  }
  std::move(latent.begin(), latent.end(), std::back_inserter(sensible));
  return sensible;
}

void Enthalpy::assign_laws(const std::vector<std::vector<double>> &amounts)
{
  std::map<std::vector<double>, Index> known;
  std::vector<double> mixture(amounts.size());
  for (Index row = 0; row < data_.mass.size(); ++row) {
    for (std::size_t k = 0; k < amounts.size(); ++k)
      mixture[k] = without_its_last_digits(amounts[k][row] / data_.mass[row]);
    const auto [found, is_new] = known.try_emplace(mixture, laws_.size());
    law_of_row_.push_back(found->second);
    if (is_new)
      laws_.emplace_back();
    for (std::size_t k = 0; k < mixture.size(); ++k) {
      if (mixture[k] <= 0)
        continue;
      if (k < capacities_.size())
        (is_free(row) ? capacities_[k].free_rows : capacities_[k].prescribed_rows).push_back(row);
      if (is_new && k < capacities_.size())
        laws_.back().sensible.push_back({&capacities_[k].table, mixture[k]});
      else if (is_new)
        laws_.back().latent.push_back({melting_ranges_[k - capacities_.size()], mixture[k]});
    }
  }
}

void Enthalpy::invert_laws()
{
  constexpr std::size_t fewest_rows = 32;
  constexpr std::size_t most_curves = 64;
  std::vector<std::vector<Index>> rows(laws_.size());
  for (Index row = 0; row < law_of_row_.size(); ++row)
    (is_free(row) ? rows[law_of_row_[row]] : remaining_rows_).push_back(row);
  std::ranges::stable_sort(rows, std::greater(), &std::vector<Index>::size);
  for (std::size_t k = 0; k < rows.size(); ++k)
    if (rows[k].size() < fewest_rows || k >= most_curves)
      remaining_rows_.insert(remaining_rows_.end(), rows[k].begin(), rows[k].end());
    else if (k == 0)
      common_inverse_ = law(rows[k][0]).inverse();
    else
      other_inverses_.push_back({rows[k], law(rows[k][0]).inverse()});
}

HeatLaw Enthalpy::law_of(const Body &body) const
{
  const auto is_own = [&](const Capacity &capacity) {
    return capacity.formula == (body.capacities.empty() ? nullptr : &body.capacities[0].law);
  };
  HeatLaw law{{{&std::ranges::find_if(capacities_, is_own)->table, 1}}};
  if (const double latent_heat = body.substance.latent_heat->expression(); latent_heat > 0)
    law.latent.push_back(
        {body.substance.melting_range->value,
         latent_heat / value_for(body.substance.capacity->expression, body.reference)});
  return law;
}

// Where bodies with different values meet, each brings its own heat.
std::vector<double> Enthalpy::state_of(const InitialValues &values) const
{
  const std::vector<double> &u = values.u;
  if (!is_state_)
    return u;
  const auto melted = [&](Index row) { return values.melted.empty() ? 0 : values.melted[row]; };
  std::vector<double> state(u.size());
  for (Index row = 0; row < u.size(); ++row)
    state[row] = state_of(row, u[row], melted(row));
  for (std::size_t first = 1; const Body &body : data_.bodies) {
    const std::vector<double> &own_u = values.by_body[&body - data_.bodies.data()];
    for (std::size_t i = 0; i < body.mass.size(); ++i) {
      const Index row = body.footprint.rows[i];
      if (own_u[i] == u[row] || !is_free(row))
        continue;
      HeatLaw own;
      for (std::size_t k = 0; k < body.capacities.size(); ++k)
        own.sensible.push_back(
            {&capacities_[first + k].table, body.mass[i] * body.capacities[k].shares[i]});
      if (body.capacities.empty())
        own.sensible.push_back({&capacities_[0].table, body.mass[i]});
      if (!body.latent_heat.empty())
        own.latent.push_back({body.substance.melting_range->value, body.latent_heat[i]});
      state[row] +=
          (own.heat(own_u[i], melted(row)) - own.heat(u[row], melted(row))) / data_.mass[row];
    }
    first += body.capacities.size();
  }
  return state;
}

void Enthalpy::to_solution(std::span<const double> state, std::span<double> u) const
{
  if (!is_state_) {
    std::ranges::copy(state, u.begin());
    return;
  }
  common_inverse_.map(state, u);
  for (const auto &[rows, curve] : other_inverses_) {
    gather(state, rows, buffer_);
    curve.map(buffer_, buffer_);
    for (std::size_t i = 0; i < rows.size(); ++i)
      u[rows[i]] = buffer_[i];
  }
  for (const Index row : remaining_rows_)
    u[row] = solution(row, state[row]);
}

double Enthalpy::total_heat(std::span<const double> state) const
{
  const std::vector<double> &mass = data_.mass.values();
  double sum = interleaved_sum(state.size(), [&](std::size_t i) { return mass[i] * state[i]; });
  if (is_state_)
    for (const PrescribedValue &value : data_.constraints.values())
      for (const Index row : value.rows)
        sum += heat(row, state[row]) - mass[row] * state[row];
  return data_.domain().processes.sum(sum);
}

void Enthalpy::to_increments(std::span<const double> origin, std::span<const double> origin_u,
                             std::span<const double> increments, std::span<double> of_u) const
{
  MROCK_ASSERT(is_state_, "otherwise the increments are those of u already");
  common_inverse_.map_rises(origin, increments, of_u);
  for (const auto &[rows, curve] : other_inverses_) {
    gather(origin, rows, buffer_);
    gather(increments, rows, second_buffer_);
    curve.map_rises(buffer_, second_buffer_, second_buffer_);
    for (std::size_t i = 0; i < rows.size(); ++i)
      of_u[rows[i]] = second_buffer_[i];
  }
  for (const Index row : remaining_rows_)
    of_u[row] =
        is_free(row) ? law(row).rise(origin[row], origin_u[row], increments[row]) : increments[row];
}

void Enthalpy::bound_slopes(std::span<const double> u)
{
  constexpr double reach = 0.05;         // of a step, as a share of the range of the values
  constexpr double largest_surprise = 4; // a step that meets more is repeated
  if (!is_state_)
    return;
  const Communicator &processes = data_.domain().processes;
  double least = processes.all(capacities_[0].free_rows.empty()) ? HUGE_VAL : 1;
  for (std::size_t k = 1; k < capacities_.size(); ++k) {
    const auto &[table, formula, free_rows, prescribed_rows] = capacities_[k];
    const Range present = processes.hull(range_of(u, free_rows));
    Range near = processes.hull(range_of(u, prescribed_rows));
    near.include(present);
    near = near + Range(-reach, reach) * near.width();
    if (std::isfinite(present.width()) && std::isfinite(near.width()))
      least = std::min(least,
                       std::max(table.least_in(near), table.least_in(present) / largest_surprise));
  }
  // It takes few values, so that factors can be kept.
  largest_slope_ = std::isinf(least) ? 1 : std::exp2(std::ceil(-16 * std::log2(least) - 1e-6) / 16);
}

std::string Enthalpy::find_fault(std::span<const double> u) const
{
  if (!is_state_)
    return {};
  const Range all = range_of(u);
  for (const auto &[table, formula, free_rows, prescribed_rows] : capacities_) {
    if (all.clamped(table.valid) == all)
      continue;
    for (const Index row : free_rows)
      if (u[row] < table.valid.low || u[row] > table.valid.high) {
        const double edge = std::clamp(u[row], table.valid.low, table.valid.high);
        const double beyond =
            value_for(formula->expression, edge + 1e-9 * std::copysign(edge, u[row] - edge));
        return formula->place
            .error(fmt::format("{} beyond u = {:.6g}, which the solution passes at the point {}",
                               beyond > 2 * least_capacity && beyond < 1e50
                                   ? "it has too much detail to be followed"
                                   : "it must be positive and finite, but is not",
                               edge, data_.vertices().text(row)))
            .what();
      }
  }
  return {};
}

void Enthalpy::check_melting_points(const InitialValues &values) const
{
  if (!is_state_)
    return;
  const Communicator &processes = data_.domain().processes;
  if (processes.any(!values.melted.empty()))
    return;
  for (std::size_t k = 0; const Body &body : data_.bodies) {
    const auto &[melting, place] = *body.substance.melting_range;
    const std::vector<double> &u = values.by_body[k++];
    double at_the_point = 0;
    double all = 0;
    for (std::size_t i = 0; i < body.latent_heat.size(); ++i) {
      all += body.latent_heat[i];
      if (melting == u[i])
        at_the_point += body.latent_heat[i];
    }
    if (processes.sum(at_the_point) > processes.sum(all) / 4)
      data_.notices().give_once(
          "start at a melting point",
          fmt::format("The initial value is the melting point {} of {}, and is taken to be solid. "
                      "For a liquid, start just above it.",
                      melting.low, place.name));
  }
}

double Enthalpy::state_after(Index row, double y, double u, double weight, double change) const
{
  const double scale = 1 / (1 + weight);
  HeatLaw sum = law(row);
  for (HeatLaw::Sensible &part : sum.sensible)
    part.share *= scale;
  for (HeatLaw::Latent &part : sum.latent)
    part.size *= scale;
  sum.sensible.push_back({&capacities_[0].table, scale * weight});
  const double next_u = sum.solution(scale * (y + change) + scale * weight * u);
  return std::clamp(y + change - weight * (next_u - u), law(row).heat(next_u, 0),
                    law(row).heat(next_u, 1));
}

double Enthalpy::liquid_fraction(Index row, double state, double u) const
{
  if (!is_state_)
    return 0;
  return law(row).liquid_fraction(is_state(row) ? state : law(row).heat(u), u);
}

void Enthalpy::archive(const Archive &archive)
{
  if (is_state_)
    archive("largest_slope", largest_slope_);
}

std::vector<double> Enthalpy::liquid_fractions(std::span<const double> state,
                                               std::span<const double> u) const
{
  std::vector<double> fractions(u.size());
  for (Index row = 0; row < fractions.size(); ++row)
    fractions[row] = liquid_fraction(row, state[row], u[row]);
  return fractions;
}

} // namespace mrock
