#include "adaptation/cargo.h"

#include "base/sums.h"
#include "base/value_range.h"

#include <numeric>

namespace mrock {

namespace {

using Transfer = FieldKind::Transfer;

/// A vertex has a value if most of its sources do, and it is then the mean of theirs.
double carried_value(const Interpolation::Place &place, std::span<const double> values,
                     Transfer transfer)
{
  const bool is_time = transfer == Transfer::time_of_an_event;
  double sum = 0;
  double weight = 0;
  for (int k = 0; k < 4 && place.weights[k] > 0; ++k)
    if (const double value = values[place.vertices[k]];
        !std::isnan(value) && !(is_time && value == -1)) {
      sum += place.weights[k] * value;
      weight += place.weights[k];
    }
  constexpr double tie = 1e-6; // the event has then not happened
  if (is_time)
    return weight > 0.5 + tie ? sum / weight : -1;
  return weight > 0.5 - tie ? sum / weight : NAN;
}

/// The state of a row, with the latent heat of its sources as far as their bounds allow.
double state_with_latent_heat(const HeatLaw &law, const Interpolation::Place &place,
                              std::span<const double> u, std::span<const double> melted)
{
  Range bounds = Range::nothing();
  for (int k = 0; k < 4 && place.weights[k] > 0; ++k)
    bounds.include(u[place.vertices[k]]);
  const double value = place.value(u);
  const double share = place.value(melted);
  double heat = law.heat(value, share);
  for (const double own = law.liquid_fraction(heat, value);
       const HeatLaw::Latent &latent : law.latent)
    heat += (share - own) * latent.size;
  return std::clamp(heat, law.heat(bounds.low, 0), law.heat(bounds.high, 1));
}

/// Adds heat to the free rows, mostly to those far from both bounds. So what is at rest stays so.
void add_heat(double heat, const Equation &equation, std::span<const double> u,
              std::span<double> state)
{
  const Communicator &processes = equation.data().domain().processes;
  const Range bounds = processes.hull(range_of(u));
  const std::vector<double> mass = equation.data().mass.active();
  const auto room = [&](std::size_t i, bool above) {
    return bounds.width() > 0 ? (above ? bounds.high - u[i] : u[i] - bounds.low) / bounds.width()
                              : 1;
  };
  const auto total = [&](const auto &weight) {
    return processes.sum(
        interleaved_sum(u.size(), [&](std::size_t i) { return mass[i] * weight(i); }));
  };
  const auto on_both_sides = [&](std::size_t i) { return room(i, true) * room(i, false); };
  const bool has_room =
      std::abs(heat) * equation.enthalpy().largest_slope() < total(on_both_sides) * bounds.width();
  const auto weight = [&](std::size_t i) {
    return has_room ? on_both_sides(i) : room(i, heat > 0);
  };
  const double all = total(weight);
  for (std::size_t i = 0; i < u.size() && all > 0; ++i)
    state[i] += mass[i] > 0 ? heat * weight(i) / all : 0;
}

/// The state of a row that new cells have reached with this value. The `surplus` is its heat beyond
/// that. Material that arrives at its melting point is molten.
double mixed_state(const Equation &equation, Index row, double added_value, double surplus)
{
  const Enthalpy &enthalpy = equation.enthalpy();
  const double heat = (enthalpy.is_state() ? enthalpy.law(row).heat(added_value, 1) : added_value) +
                      (std::isnan(surplus) ? 0 : surplus / equation.data().mass[row]);
  return enthalpy.is_state() && !enthalpy.is_state(row) ? enthalpy.law(row).solution(heat) : heat;
}

double total_mass(const Equation &equation)
{
  const std::vector<double> &mass = equation.data().mass.values();
  return equation.data().domain().processes.sum(
      interleaved_sum(mass.size(), [&](std::size_t i) { return mass[i]; }));
}

} // namespace

Cargo::Cargo(Snapshot run, const FieldKinds &kinds, Operators &operators)
    : snapshot_{std::move(run.numbers), {}}, kinds_(kinds)
{
  const Domain &domain = operators.domain();
  const VertexMap map = domain.whole_map();
  for (const auto &[name, field] : run.fields)
    if (const auto [place, transfer] = kinds.at(name); place == FieldKind::Place::given_cell)
      snapshot_.fields[name] = field;
    else if (transfer != Transfer::recompute && transfer != Transfer::conserve &&
             domain.processes.any(!field.empty()))
      snapshot_.fields[name] = map.deposit(field);

  const std::span<const double> state = run.fields.at("state");
  const std::span<const double> u = operators.solution(state);
  for (const Equation &equation : operators.equations()) {
    const ForcePoint point = operators.point(species_.size(), 0, u, state);
    const Enthalpy &enthalpy = equation.enthalpy();
    species_.push_back({map.deposit(point.u),
                        enthalpy.has_latent_heat()
                            ? map.deposit(enthalpy.liquid_fractions(point.state, point.u))
                            : std::vector<double>(),
                        enthalpy.total_heat(point.state), total_mass(equation)});
    if (const Solubility *const solubility = equation.solubility()) {
      std::vector<double> potential = solubility->means(snapshot_.numbers.at("time"), u);
      std::ranges::transform(point.u, potential, potential.begin(), std::divides());
      species_.back().potential = map.deposit(potential);
    }
  }
}

Cargo::Content Cargo::Content::fetched(const VertexMap &map, const Communicator &processes) const
{
  Content own{.heat = heat, .mass = mass};
  for (const auto field : {&Content::u, &Content::melted, &Content::added_values, &Content::surplus,
                           &Content::potential})
    if (processes.any(!(this->*field).empty()))
      own.*field = map.fetch(this->*field);
  return own;
}

std::vector<double> Cargo::solubilities_at(std::span<const Content> contents, Places places,
                                           const Equation &equation) const
{
  if (equation.solubility() == nullptr)
    return {};
  std::vector<double> all;
  for (const Content &content : contents)
    for (const Interpolation::Place &place : places)
      all.push_back(place.value(content.u));
  return equation.solubility()->means(snapshot_.numbers.at("time"), all);
}

// Interpolation keeps the heat where cells are cut, and changes it by no more than the error of the
// mesh elsewhere. Each mesh integrates a capacity in x a little differently, so it is the heat for
// a unit of mass that stays.
std::vector<double> Cargo::state_of(std::span<const Content> contents, std::size_t species,
                                    Places places, const Equation &equation) const
{
  const Content &content = contents[species];
  const Enthalpy &enthalpy = equation.enthalpy();
  const Domain &domain = equation.data().domain();
  std::vector<double> u(domain.owned);
  std::vector<double> state(domain.owned);
  const std::vector<double> solubilities =
      expects_other_cells_ ? std::vector<double>() : solubilities_at(contents, places, equation);
  for (Index row = 0; row < domain.owned; ++row) {
    const Index vertex = places[row].vertices[0];
    u[row] = solubilities.empty() ? places[row].value(content.u)
                                  : solubilities[row] * places[row].value(content.potential);
    if (!content.added_values.empty() && !std::isnan(content.added_values[vertex]))
      state[row] =
          mixed_state(equation, row, content.added_values[vertex], content.surplus[vertex]);
    else if (enthalpy.is_state(row) && !content.melted.empty())
      state[row] =
          state_with_latent_heat(enthalpy.law(row), places[row], content.u, content.melted);
    else
      state[row] = enthalpy.state_of(row, u[row], 0);
  }
  if (!expects_other_cells_ && content.mass > 0)
    add_heat(content.heat * (total_mass(equation) / content.mass) - enthalpy.total_heat(state),
             equation, u, state);
  return state;
}

void Cargo::expect_other_cells(const Operators &operators, std::vector<FieldBlock> added_values)
{
  expects_other_cells_ = true;
  const Domain &domain = operators.domain();
  const VertexMap map = domain.whole_map();
  for (std::size_t c = 0; c < added_values.size(); ++c) {
    Content &content = species_[c];
    content.added_values = std::move(added_values[c]);
    const Enthalpy &enthalpy = operators.equations()[c].enthalpy();
    const Content own = content.fetched(map, domain.processes);
    std::vector<double> surplus(domain.owned, 0.0);
    for (Index row = 0; row < domain.owned; ++row) {

      const auto heat_at = [&](double u, double melted) {
        return enthalpy.heat(row, enthalpy.state_of(row, u, melted));
      };
      if (!std::isnan(own.added_values[row]))
        surplus[row] = heat_at(own.u[row], own.melted.empty() ? 0 : own.melted[row]) -
                       heat_at(own.added_values[row], 1);
    }
    content.surplus = map.deposit(surplus);
  }
}

Snapshot Cargo::unload(const Interpolation::Sources &sources, const Operators &operators) const
{
  Snapshot unloaded{snapshot_.numbers, {}};
  for (const auto &[name, block] : snapshot_.fields) {
    const FieldKind &kind = kinds_.at(name);
    std::vector<double> &field = unloaded.fields[name];
    if (kind.place == FieldKind::Place::given_cell) {
      field = block;
      continue;
    }
    const std::vector<double> values = sources.map.fetch(block);
    for (const Interpolation::Place &place : sources.places)
      field.push_back(carried_value(place, values, kind.transfer));
  }

  std::vector<Content> contents;
  for (const Content &content : species_)
    contents.push_back(content.fetched(sources.map, operators.domain().processes));
  std::vector<double> &state = unloaded.fields["state"];
  for (std::size_t c = 0; c < species_.size(); ++c)
    std::ranges::copy(state_of(contents, c, sources.places, operators.equations()[c]),
                      std::back_inserter(state));
  return unloaded;
}

} // namespace mrock
