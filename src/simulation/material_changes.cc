#include "simulation/material_changes.h"

#include "adaptation/cargo.h"
#include "mesh/whole_cell.h"
#include "simulation/discretization.h"
#include "simulation/simulation.h"

#include <fmt/format.h>

namespace mrock {

namespace {

constexpr const char *field_of_statuses = "material.statuses";
constexpr const char *number_of_a_removal = "material.latest_removal";

/// Cells leave together if they meet their condition within this share of the time since the last
/// did.
constexpr double share_of_a_batch = 0.1;

} // namespace

MaterialChanges::MaterialChanges(Simulation &run, const std::function<double(double)> &next_result)
    : run_(run), settings_(std::get<DiffusionSettings>(run.settings().problem)),
      presence_(build_mesh(settings_.mesh).mesh),
      timetable_(presence_.whole(), settings_,
                 {run.settings().integrator.start_time, run.settings().integrator.end_time},
                 next_result),
      watches_solution_(
          std::ranges::any_of(settings_.cell_conditions, [](const CellConditions &own) {
            return own.removed_when && own.removed_when->expression.uses(var::u, var::last_species);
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

void MaterialChanges::begin()
{
  for (Index c = 0; c < presence_.cells(); ++c)
    presence_[c] = timetable_.is_there_at_start(c) ? Status::there : Status::to_come;
  run_.start_on_a_part(presence_.make_mesh());
}

double MaterialChanges::prepare_step()
{
  const std::vector<Timetable::Event> &events = timetable_.events();
  const double now = just_after(run_.time(), run_.settings().integrator);
  for (; next_event_ < events.size() && !Schedule::is_before(now, events[next_event_].time);
       ++next_event_)
    if (const Timetable::Event &event = events[next_event_]; event.is_arrival)
      add(event);
    else
      for (const Index c : event.cells)
        presence_[c] = presence_[c] == Status::to_come || presence_[c] == Status::gone
                           ? Status::gone
                           : Status::leaving;
  do {
    remove_leaving_cells();
    for (const Index c : cells_to_remove(now, run_.integrator().state()))
      presence_[c] = Status::leaving;
  } while (std::ranges::count(presence_.statuses(), Status::leaving) > 0);
  return next_event_ < events.size() ? events[next_event_].time : HUGE_VAL;
}

std::vector<Index> MaterialChanges::cells_to_remove(double t, std::span<const double> y) const
{
  std::vector<Index> cells;
  std::vector<std::vector<double>> u;
  for (std::size_t k = 0; k < settings_.model.species.size() && watches_solution_; ++k)
    u.push_back(run_.discretization().whole_solution(k, y));
  const auto look = [&]<int dim>(const Mesh<dim> &mesh) {
    std::vector<double> variables(var::first_species + u.size(), 0.0);
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      const Formula *const condition = timetable_.removal_by_solution(mesh.cells[c].region);
      if (condition == nullptr || presence_.statuses()[c] != Status::there)
        continue;
      const WholeCell<dim> cell(mesh, c);
      std::ranges::copy(cell.centre(), variables.begin());
      for (std::size_t k = 0; k < u.size(); ++k)
        variables[var::first_species + k] =
            std::transform_reduce(cell.begin(), cell.end(), 0.0, std::plus(),
                                  [&](Index i) { return u[k][presence_.numbers()[i]]; }) /
            cell.count;
      variables[var::t] = t;
      variables[var::u] = variables[var::first_species];
      if (std::abs(condition->expression(variables)) > 0)
        cells.push_back(c);
    }
  };
  if (watches_solution_)
    std::visit(look, presence_.whole());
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
    for (const Index c : cells_to_remove(t, state_at(t)))
      presence_[c] = Status::leaving;
  return latest_removal_ = *first;
}

std::vector<std::vector<double>> MaterialChanges::added_values(std::span<const Index> cells) const
{
  std::vector values(settings_.model.species.size(),
                     std::vector<double>(presence_.numbers().size(), NAN));
  const auto evaluate = [&](const auto &mesh) {
    for (std::size_t k = 0; k < values.size(); ++k)
      for (const Index c : cells)
        for (const Index i : mesh.cells[c].vertices)
          if (const Formula &formula = timetable_.added_value(mesh.cells[c].region, k);
              !std::isfinite(values[k][i] =
                                 value_at(formula.expression, mesh.points[i], run_.time())))
            throw IntegrationError(
                formula.place
                    .error(fmt::format("it is NaN or infinite at the point ({:.6g}), t = {:.6g}",
                                       fmt::join(mesh.points[i], ", "), run_.time()))
                    .what());
  };
  std::visit(evaluate, presence_.whole());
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
  const std::vector<std::vector<double>> values = added_values(cells);
  bool touches = std::ranges::count(presence_.statuses(), Status::there) == 0;
  for (Index i = 0; i < presence_.numbers().size(); ++i)
    touches |= !std::isnan(values.front()[i]) && presence_.numbers()[i] != Presence::absent;
  if (!touches && settings_.mesh.contacts.empty())
    run_.notices().give_once("material that touches nothing",
                             fmt::format("The material that arrives at t = {:.6g} touches no "
                                         "other, and so is a body of its own.",
                                         run_.time()));
  for (const Index c : cells)
    presence_[c] = Status::there;
  rebuild(values);
}

void MaterialChanges::remove_leaving_cells()
{
  bool has_changed = false;
  for (Index c = 0; c < presence_.cells(); ++c)
    if (presence_[c] == Status::leaving) {
      presence_[c] = Status::gone;
      has_changed = true;
    }
  if (has_changed)
    rebuild({});
}

void MaterialChanges::rebuild(const std::vector<std::vector<double>> &values)
{
  const std::vector<Index> earlier = presence_.numbers();
  const auto by_number = [](std::span<const double> whole, std::span<const Index> numbers) {
    std::vector<double> own(numbers.size() - std::ranges::count(numbers, Presence::absent));
    for (Index i = 0; i < numbers.size(); ++i)
      if (numbers[i] != Presence::absent)
        own[numbers[i]] = whole[i];
    return own;
  };
  Cargo cargo = run_.cargo();
  AnyMesh mesh = presence_.make_mesh();
  for (std::size_t k = 0; k < values.size(); ++k)
    cargo.expect_material(run_.discretization().operators().equations()[k], k,
                          by_number(values[k], earlier), by_number(values[k], presence_.numbers()));
  run_.move_to_a_part(std::move(mesh), cargo, presence_.places_in(earlier));
}

void MaterialChanges::conclude() const
{
  if (watches_solution_ && std::isinf(latest_removal_) &&
      std::ranges::count(presence_.statuses(), Status::gone) == 0)
    run_.notices().give("Removed when has come true at the centre of no cell during the run.");
}

void MaterialChanges::save(Snapshot &whole) const
{
  std::vector<double> &field = whole.fields[field_of_statuses];
  for (const Status status : presence_.statuses())
    field.push_back(static_cast<int>(status));
  whole.numbers[number_of_a_removal] = latest_removal_;
}

// The events that have passed find their cells changed already.
void MaterialChanges::resume(const Snapshot &whole, const Origin &origin)
{
  const auto field = whole.fields.find(field_of_statuses);
  if (field == whole.fields.end() || field->second.size() != presence_.cells() ||
      !whole.numbers.contains(number_of_a_removal))
    throw InputError(origin, "it does not say which cells are there");
  const auto status = [&](Index c) {
    return static_cast<Status>(std::clamp(field->second[c], 0.0, 3.0));
  };
  for (Index c = 0; c < presence_.cells(); ++c)
    presence_[c] = status(c) == Status::leaving ? Status::there : status(c);
  run_.start_on_a_part(presence_.make_mesh());
  for (Index c = 0; c < presence_.cells(); ++c)
    presence_[c] = status(c);
  latest_removal_ = whole.numbers.at(number_of_a_removal);
}

} // namespace mrock
