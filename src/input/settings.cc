#include "input/settings.h"

#include "base/limits.h"
#include "base/text.h"
#include "formulas/switch_times.h"
#include "input/problem_reader.h"

#include <fmt/format.h>

#include "model/first_guess.h"
#include <algorithm>

namespace mrock {
namespace {

constexpr double default_frames = 20;

/// Throws if a subsection that this kind of problem would ignore has been changed.
void require_defaults(const Parameters &parameters, std::string_view name, const char *reason)
{
  for (const Section *section : parameters.all(name)) {
    for (const ParameterDeclaration &parameter : section->declaration->parameters)
      if (const Entry &entry = (*section)[parameter.name]; entry.value != parameter.default_value)
        throw entry.place.error(reason);
    if (!section->qualified.empty() || name == "Species")
      throw section->place.error(reason);
  }
}

/// An ODE has a split of its own, and no sparse matrix.
void refuse_choices_for_a_mesh(const Section &solver)
{
  const auto allow = [&](const char *name, const std::vector<const char *> &choices,
                         std::size_t allowed) {
    if (const std::size_t choice =
            ValueReader::choice(solver[name], {choices.begin(), choices.end()});
        choice >= allowed)
      throw solver[name].place.error(
          fmt::format("{} needs a mesh, and this is an ODE\nTake auto.", choices[choice]));
  };
  allow("Split", {"auto", "rows", "cells"}, 2);
  allow("Inner solver", {"auto", "polynomial", "direct"}, 2);
  allow("Precision", {precision_names.begin(), precision_names.end()}, 2);
  allow("Linear solver", {"auto", "direct", "amg", "cg", "gmres"}, 2);
}

/// Semicolons may separate them too. Then a comma is a decimal comma, as it is in a lone 0,5.
std::vector<double> read_times(const Entry &entry, const ValueReader &read)
{
  std::vector<std::string> pieces = ValueReader::list(entry, ';');
  if (pieces.size() == 1)
    pieces = ValueReader::list(entry, ',');
  if (pieces.size() == 2 && entry.value == "0," + pieces[1])
    pieces = {entry.value};
  std::vector<double> times;
  times.reserve(pieces.size());
  for (const std::string &text : pieces)
    times.push_back(read.number(entry, text));
  return times;
}

IntegratorSettings read_integrator(const Parameters &parameters, const ValueReader &read)
{
  const Section &time = parameters["Time"];
  const Section &solver = parameters["Solver"];
  IntegratorSettings settings{
      .start_time = read.number(time["Start time"]),
      .end_time = read.number(time["End time"]),
      .stop_times = read_times(time["Stop times"], read),
      .step_size = read.optional_number(time["Step size"]),
      .max_step_size = read.optional_number(time["Maximum step size"]),
      .relative_tolerance = read.number(time["Relative tolerance"]),
      .absolute_tolerance = read.optional_number(time["Absolute tolerance"]),
      .max_steps = read.whole(time["Maximum steps"]),
      .method = solver["Method"].value.empty()
                    ? Method::mrock2
                    : static_cast<Method>(ValueReader::choice(
                          solver["Method"], {method_names.begin(), method_names.end()})),
      .averaging = static_cast<Averaging>(ValueReader::choice(
          solver["Averaging"], {averaging_names.begin(), averaging_names.end()})),
      .control_averaging = ValueReader::flag(solver["Control averaging error"]),
      .max_stages = read.whole(solver["Maximum stages"]),
      .precision = static_cast<Precision>(ValueReader::choice(
          solver["Precision"], {precision_names.begin(), precision_names.end()}))};
  if (!ValueReader::is_automatic(solver["Outer stages"]))
    settings.outer_stages = read.whole(solver["Outer stages"]);

  // Whoever tunes the multirate method means to run it.
  settings.hands_over =
      solver["Method"].value.empty() && settings.control_averaging &&
      std::ranges::all_of(
          std::array{"Fast region", "Split", "Inner solver", "Averaging", "Outer stages"},
          [&](const char *name) { return ValueReader::is_automatic(solver[name]); });
  if (const auto fault = find_fault(settings))
    for (const Section *section : {&time, &solver})
      for (const Entry &entry : section->entries)
        if (entry.place.name.ends_with("/" + fault->name))
          throw entry.place.error(fault->reason);
  return settings;
}

OutputSettings read_output(const Section &section, const ValueReader &read, const std::string &name,
                           double duration)
{
  const auto interval = [&](const Entry &entry) -> std::optional<double> {
    if (ValueReader::is_automatic(entry))
      return std::nullopt;
    const double value = read.positive(entry, entry.value);
    if (duration / value > limits::frames)
      throw entry.place.error(fmt::format("it would be written {:.3g} times, and the limit is {}",
                                          duration / value, limits::frames));
    return value;
  };
  std::vector<double> times = read_times(section["Times"], read);
  std::ranges::sort(times);
  const Entry &directory = section["Directory"];
  const bool is_named = !directory.value.empty() && fold(directory.value) != "auto";
  return {.directory = is_named ? std::string(unquoted(directory.value)) : "output/" + name,
          .interval = interval(section["Interval"]).value_or(duration / default_frames),
          .checkpoint_interval = interval(section["Checkpoint interval"]),
          .times = {std::move(times), section["Times"].place}};
}

std::optional<StopSettings> read_stop_condition(const Entry &entry, const ValueReader &read)
{
  if (entry.value.empty())
    return std::nullopt;
  const auto [formula, variables] = read.open_formula(entry);
  StopSettings stop{formula};
  Expression &condition = stop.condition.expression;
  for (unsigned k = 0; k < variables.size(); ++k) // by way of numbers that are free
    if (variables[k] == "t") {
      condition = condition.with(k, Expression::variable(variables.size()));
    } else if (formula.expression.uses(k)) {
      stop.columns.push_back(variables[k]);
      condition = condition.with(k, Expression::variable(variables.size() + stop.columns.size()));
    }
  for (unsigned k = 0; k <= stop.columns.size(); ++k)
    condition = condition.with(variables.size() + k, Expression::variable(k));
  return stop;
}

void refuse_entries_on_time(const Parameters &parameters)
{
  const auto refuse = [](const Entry &entry, const char *what) {
    throw entry.place.error(fmt::format(
        "it {}, and steady takes no steps in time\nRemove it, or take Method = auto.", what));
  };
  if (const Entry &bounds = parameters["Solver"]["Keep bounds"]; ValueReader::flag(bounds))
    refuse(bounds, "repairs each step");
  if (const Entry &stop = parameters["Time"]["Stop when"]; !stop.value.empty())
    refuse(stop, "ends the steps");
  if (const Entry &times = parameters["Output"]["Times"]; !times.value.empty())
    refuse(times, "asks for rows on the way");
}

} // namespace

Settings read_settings(const Parameters &parameters, const std::string &name,
                       const Supplements &supplements)
{
  const Entry &variables = parameters["ODE"]["Variables"];
  const bool is_ode = !variables.value.empty();
  ValueReader read(parameters[""]["Constants"],
                   is_ode ? ode_variables(variables) : mesh_variables(parameters));
  if (!is_ode)
    read.place_on_a_mesh(read.number(parameters[""]["Seed"]));
  Settings settings;
  settings.table_files = read_tables(parameters, read);
  if (is_ode && (supplements.mesh || !supplements.fields.empty()))
    throw variables.place.error("an ODE takes neither a mesh nor a field");
  for (const auto &[symbol, field] : supplements.fields)
    read.define(symbol, field);
  read_formulas(parameters, read);
  if (is_ode) {
    for (const char *section : {"Mesh", "Equation", "Species", "Material", "Boundary",
                                "Point source", "Torch", "Enclosure"})
      require_defaults(parameters, section,
                       "a file with ODE/Variables has no mesh; remove one of them");
    refuse_choices_for_a_mesh(parameters["Solver"]);
    settings.problem = read_ode(parameters, read);
  } else {
    require_defaults(parameters, "ODE", "it needs ODE/Variables");
    if (!parameters.all("Species").empty())
      require_defaults(parameters, "Equation",
                       "a file with Species has no Equation; move this entry to each species");
    settings.problem = read_diffusion(parameters, read);
    if (supplements.mesh)
      std::get<DiffusionSettings>(settings.problem).mesh.imported = supplements.mesh;
  }

  IntegratorSettings &integrator = settings.integrator;
  integrator = read_integrator(parameters, read);
  if (integrator.method == Method::steady)
    refuse_entries_on_time(parameters);
  settings.stop_when = read_stop_condition(parameters["Time"]["Stop when"], read);
  if (auto *diffusion = std::get_if<DiffusionSettings>(&settings.problem);
      diffusion != nullptr && integrator.method == Method::steady)
    for (Species &species : diffusion->model.species)
      choose_first_guess(species, integrator.end_time);
  settings.output =
      read_output(parameters["Output"], read, name, integrator.end_time - integrator.start_time);
  if (supplements.times)
    settings.output.times.value = *supplements.times;
  const auto [data, time] = driving_data(settings);
  // Adaptive steps stop at a switch, and fixed ones are split for a row of the tables.
  std::ranges::copy(integrator.step_size
                        ? settings.output.times.value
                        : switch_times(data, time, integrator.start_time, integrator.end_time),
                    std::back_inserter(integrator.stop_times));
  return settings;
}

} // namespace mrock
