#include "input/settings.h"

#include "base/limits.h"
#include "base/text.h"
#include "formulas/switch_times.h"
#include "input/problem_reader.h"

#include <fmt/format.h>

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
std::vector<double> read_stop_times(const Entry &entry, const ValueReader &read)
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
      .stop_times = read_stop_times(time["Stop times"], read),
      .step_size = read.optional_number(time["Step size"]),
      .max_step_size = read.optional_number(time["Maximum step size"]),
      .relative_tolerance = read.number(time["Relative tolerance"]),
      .absolute_tolerance = read.optional_number(time["Absolute tolerance"]),
      .max_steps = read.whole(time["Maximum steps"]),
      .method = static_cast<Method>(
          ValueReader::choice(solver["Method"], {method_names.begin(), method_names.end()})),
      .averaging = static_cast<Averaging>(ValueReader::choice(
          solver["Averaging"], {averaging_names.begin(), averaging_names.end()})),
      .control_averaging = ValueReader::flag(solver["Control averaging error"]),
      .max_stages = read.whole(solver["Maximum stages"]),
      .precision = static_cast<Precision>(ValueReader::choice(
          solver["Precision"], {precision_names.begin(), precision_names.end()}))};
  if (!ValueReader::is_automatic(solver["Outer stages"]))
    settings.outer_stages = read.whole(solver["Outer stages"]);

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
  const Entry &directory = section["Directory"];
  const bool is_named = !directory.value.empty() && fold(directory.value) != "auto";
  return {.directory = is_named ? std::string(unquoted(directory.value)) : "output/" + name,
          .interval = interval(section["Interval"]).value_or(duration / default_frames),
          .checkpoint_interval = interval(section["Checkpoint interval"])};
}

} // namespace

Settings read_settings(const Parameters &parameters, const std::string &name)
{
  const Entry &variables = parameters["ODE"]["Variables"];
  const bool is_ode = !variables.value.empty();
  ValueReader read(parameters[""]["Constants"],
                   is_ode ? ode_variables(variables) : mesh_variables(parameters));
  if (!is_ode)
    read.set_seed(read.number(parameters[""]["Seed"]));
  Settings settings;
  settings.table_files = read_tables(parameters, read);
  read_formulas(parameters, read);
  if (is_ode) {
    for (const char *section :
         {"Mesh", "Equation", "Species", "Material", "Boundary", "Point source"})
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
  }

  IntegratorSettings &integrator = settings.integrator;
  integrator = read_integrator(parameters, read);
  if (const Entry &bounds = parameters["Solver"]["Keep bounds"];
      integrator.method == Method::steady && ValueReader::flag(bounds))
    throw bounds.place.error("it repairs each step in time, and steady takes none\nSet it to "
                             "false, or take Method = auto.");
  settings.output =
      read_output(parameters["Output"], read, name, integrator.end_time - integrator.start_time);
  const auto [data, time] = driving_data(settings);
  if (!integrator.step_size)
    for (const double t : switch_times(data, time, integrator.start_time, integrator.end_time))
      integrator.stop_times.push_back(t);
  return settings;
}

} // namespace mrock
