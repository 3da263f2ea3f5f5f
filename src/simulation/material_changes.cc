#include "simulation/material_changes.h"

#include "adaptation/cargo.h"
#include "mesh/whole_cell.h"
#include "simulation/discretization.h"
#include "simulation/simulation.h"

#include <fmt/format.h>
#include <numeric>

namespace mrock {

namespace {

/// Cells leave together if they meet their condition within this share of the time since the last
/// did.
constexpr double share_of_a_batch = 0.1;

/// The u that a mixture with this mean of u and this liquid fraction comes to, at the place x.
double in_equilibrium(const Substance &substance, std::span<const double> x, double u,
                      double melted)
{
  const Range &melting = substance.melting_range->value;
  const double latent = value_at(substance.latent_heat->expression, x, 0) /
                        value_at(substance.capacity->expression.with(var::u, u), x, 0);
  const double heat = u + latent * melted;
  if (!(latent > 0))
    return u;
  if (heat <= melting.low || heat >= melting.high + latent)
    return heat <= melting.low ? heat : heat - latent;
  return melting.low + melting.width() * (heat - melting.low) / (melting.width() + latent);
}

} // namespace

MaterialChanges::MaterialChanges(Simulation &run, const MeshForest &forest,
                                 const std::function<double(double)> &next_result)
    : run_(run), settings_(std::get<DiffusionSettings>(run.settings().problem)),
      given_(forest.given_mesh()), presence_(forest.finish(forest.roots(), false).for_a_solver,
                                             forest.root_count(), run.processes()),
      timetable_(given_, settings_,
                 {run.settings().integrator.start_time, run.settings().integrator.end_time},
                 next_result),
      watches_solution_(
          std::ranges::any_of(settings_.cell_conditions, [](const CellConditions &own) {
            return own.removed_when && watches_solution(*own.removed_when);
          }))
{
  for (const Formula *condition : timetable_.idle_conditions())
    run.notices().give(condition->place.name +
                       " comes true at the centre of no cell during the run.");
}

std::vector<double> MaterialChanges::times() const
{
  std::vector<double> all(timetable_.events().size());
  std::ranges::transform(timetable_.events(), all.begin(), &Timetable::Event::time);
  return all;
}

void MaterialChanges::reset()
{
  for (Index c = 0; c < presence_.statuses().size(); ++c)
    presence_[c] = timetable_.is_there_at_start(c) ? Status::there : Status::to_come;
  next_event_ = 0;
  are_cells_leaving_ = false;
  latest_removal_ = -HUGE_VAL;
}

double MaterialChanges::next_time() const
{
  return next_event_ < timetable_.events().size() ? timetable_.events()[next_event_].time
                                                  : HUGE_VAL;
}

void MaterialChanges::prepare_step()
{
  const double now = just_after(run_.time(), run_.settings().integrator);
  while (next_time() < HUGE_VAL && !Schedule::is_before(now, next_time()))
    if (const Timetable::Event &event = timetable_.events()[next_event_++]; event.is_arrival)
      add(event);
    else
      let_leave(event.cells);
  do {
    remove_leaving_cells();
    let_leave(cells_to_remove(now, run_.integrator().state()));
  } while (are_cells_leaving_);
}

void MaterialChanges::let_leave(std::span<const Index> cells)
{
  for (const Index c : cells) {
    const bool is_in_mesh = presence_[c] == Status::there || presence_[c] == Status::leaving;
    presence_[c] = is_in_mesh ? Status::leaving : Status::gone;
    are_cells_leaving_ |= is_in_mesh;
  }
}

// The u of a cell is that of its mean heat. So it leaves with all the latent heat that its u
// implies.
std::vector<Index> MaterialChanges::cells_to_remove(double t, std::span<const double> y) const
{
  if (!watches_solution_)
    return {};
  const Discretization &discretization = run_.discretization();
  Operators &operators = discretization.operators();
  const VertexMap map = discretization.domain().whole_map();
  std::vector<std::vector<double>> integrals;
  std::vector<std::vector<double>> molten_volumes;
  for (const Equation &equation : operators.equations()) {
    const ForcePoint point = operators.point(integrals.size(), t, operators.solution(y), y);
    const auto in_cells = [&](std::span<const double> own) {
      return presence_.integrals(map.deposit(own));
    };
    integrals.push_back(in_cells(point.u));
    molten_volumes.push_back(
        equation.enthalpy().has_latent_heat()
            ? in_cells(equation.enthalpy().liquid_fractions(point.state, point.u))
            : std::vector<double>());
  }
  std::vector<Index> cells;
  const auto look = [&]<int dim>(const Mesh<dim> &mesh) {
    std::vector<double> variables(var::first_species + integrals.size(), 0.0);
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      const Formula *const condition = timetable_.removal_by_solution(mesh.cells[c].region);
      if (condition == nullptr || presence_.statuses()[c] != Status::there)
        continue;
      std::ranges::copy(WholeCell<dim>(mesh, c).centre(), variables.begin());
      const auto [first, end] = mesh.tiles(c);
      double volume = 0;
      for (Index tile = first; tile < end; ++tile)
        volume += mesh.simplex(mesh.cells[tile]).volume();
      const auto mean = [&, first = first, end = end](const std::vector<double> &own) {
        return std::reduce(own.begin() + first, own.begin() + end) / volume;
      };
      for (std::size_t k = 0; k < integrals.size(); ++k)
        variables[var::first_species + k] =
            molten_volumes[k].empty()
                ? mean(integrals[k])
                : in_equilibrium(
                      operators.equations()[k].assignments().substance[mesh.cells[c].region],
                      std::span(variables).first(3), mean(integrals[k]), mean(molten_volumes[k]));
      variables[var::t] = t;
      variables[var::u] = variables[var::first_species];
      if (std::abs(condition->expression(variables)) > 0)
        cells.push_back(c);
    }
  };
  std::visit(look, given_);
  return cells;
}

std::optional<double> MaterialChanges::first_removal(const Range &step,
                                                     const StopCondition::StateAt &state_at)
{
  if (!watches_solution_)
    return std::nullopt;
  const std::optional<double> first =
      first_time_in(step, [&](double t) { return !cells_to_remove(t, state_at(t)).empty(); });
  if (!first)
    return first;
  const double pause = std::isfinite(latest_removal_) ? *first - latest_removal_ : 0;
  const double last =
      std::min(step.high, *first + std::max(share_of_a_batch * pause, 1e-9 * step.width()));
  for (const double t : {*first, last})
    let_leave(cells_to_remove(t, state_at(t)));
  return latest_removal_ = *first;
}

std::vector<FieldBlock> MaterialChanges::added_values(std::span<const Index> cells) const
{
  std::vector<FieldBlock> values(settings_.model.species.size());
  std::string fault;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto added_value = [&](Index cell, std::span<const double> x) {
      const Label region =
          std::visit([&](const auto &mesh) { return mesh.cells[cell].region; }, given_);
      const Formula &formula = timetable_.added_value(region, k);
      const double value = value_at(formula.expression, x, run_.time());
      if (!std::isfinite(value) && fault.empty())
        fault = formula.place
                    .error(fmt::format("it is NaN or infinite at the point ({:.6g}), t = {:.6g}",
                                       fmt::join(x, ", "), run_.time()))
                    .what();
      return value;
    };
    values[k] = presence_.evaluate(cells, added_value);
  }
  if (fault = run_.processes().first_text(fault); !fault.empty())
    throw IntegrationError(fault);
  return values;
}

void MaterialChanges::add(const Timetable::Event &event)
{
  std::vector<Index> cells;
  std::ranges::copy_if(event.cells, std::back_inserter(cells),
                       [&](Index c) { return presence_[c] == Status::to_come; });
  if (cells.empty())
    return;
  remove_leaving_cells();
  std::vector<FieldBlock> values = added_values(cells);
  const std::vector<double> at_rows =
      run_.discretization().domain().whole_map().fetch(values.front());
  const bool touches =
      run_.processes().all(at_rows.empty()) ||
      run_.processes().any(std::ranges::any_of(at_rows, [](double u) { return !std::isnan(u); }));
  if (!touches && settings_.mesh.contacts.empty())
    run_.notices().give_once("material that touches nothing",
                             fmt::format("The material that arrives at t = {:.6g} touches no "
                                         "other, and so is a body of its own.",
                                         run_.time()));
  for (const Index c : cells)
    presence_[c] = Status::there;
  rebuild(std::move(values));
}

void MaterialChanges::remove_leaving_cells()
{
  if (!std::exchange(are_cells_leaving_, false))
    return;
  for (Index c = 0; c < presence_.statuses().size(); ++c)
    if (presence_[c] == Status::leaving)
      presence_[c] = Status::gone;
  rebuild({});
}

void MaterialChanges::rebuild(std::vector<FieldBlock> values)
{
  Cargo cargo = run_.cargo();
  cargo.expect_other_cells(run_.discretization().operators(), std::move(values));
  run_.move_to(std::nullopt, cargo, nullptr);
}

void MaterialChanges::conclude() const
{
  if (watches_solution_ && std::isinf(latest_removal_) && presence_.count(Status::gone) == 0)
    run_.notices().give("Removed when has come true at the centre of no cell during the run.");
}

void MaterialChanges::archive(const Archive &archive)
{
  const Archive own = archive["material"];
  presence_.archive(own);
  own("next_event", next_event_);
  own("latest_removal", latest_removal_);
  are_cells_leaving_ = presence_.count(Status::leaving) > 0;
}

void MaterialChanges::resume(const WholeState &whole, const Origin &origin)
{
  const auto field = whole.fields.find("material.statuses");
  if (field == whole.fields.end() || field->second.size != presence_.statuses().size())
    throw InputError(origin, "it does not say which cells are there");
  Snapshot own{whole.numbers, {{field->first, field->second.values()}}};
  archive({own, Archive::Direction::load});
}

} // namespace mrock
