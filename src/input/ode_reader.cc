#include "input/problem_reader.h"

#include "base/limits.h"
#include "base/text.h"

#include <fmt/format.h>

namespace mrock {

OdeSettings read_ode(const Parameters &parameters, const ValueReader &read)
{
  if (const Entry &probes = parameters["Output"]["Probes"]; !probes.value.empty())
    throw probes.place.error("an ODE has no points; probes.csv holds all of its variables");
  for (const char *name : {"Threshold", "Arrays"})
    if (const Entry &entry = parameters["Output"][name]; !entry.value.empty())
      throw entry.place.error("it adds to the frames of a mesh, and an ODE has none");
  if (const Entry &region = parameters["Solver"]["Fast region"]; !ValueReader::is_automatic(region))
    throw region.place.error("an ODE has no regions; its split is in ODE/Fast and ODE/Slow");
  for (const char *name : {"Assembly", "Quadrature"})
    if (const Entry &entry = parameters["Solver"][name]; !ValueReader::is_automatic(entry))
      throw entry.place.error("it applies to a mesh, and an ODE has none");
  if (const Entry &entry = parameters["Solver"]["Keep bounds"]; ValueReader::flag(entry))
    throw entry.place.error("it applies to diffusion on a mesh, and an ODE has none");

  const Section &section = parameters["ODE"];
  OdeSettings ode{.variables = split(section["Variables"].value, ',')};
  const std::size_t n = ode.variables.size();
  const auto components = [&](const Entry &entry) {
    std::vector<std::string> pieces = split(entry.value, ';');
    if (!pieces.empty() && pieces.size() != n)
      throw entry.place.error(fmt::format("there are {} variables but {} values\nGive one for "
                                          "each, between semicolons.",
                                          n, pieces.size()));
    pieces.resize(n, "0");
    return pieces;
  };
  const auto force = [&](const Entry &entry) {
    Setting<std::vector<Expression>> result{{}, entry.place};
    for (const std::string &text : components(entry))
      result.value.push_back(read.expression(entry, text, n + 1));
    return result;
  };
  for (const std::string &text : components(section["Initial value"]))
    ode.initial_value.push_back(read.number(section["Initial value"], text));
  ode.fast = force(section["Fast"]);
  ode.slow = force(section["Slow"]);
  return ode;
}

std::vector<std::string> ode_variables(const Entry &entry)
{
  Symbols symbols{.variables = {"t"}};
  try {
    for (const std::string &name : split(entry.value, ',')) {
      check_new_name(name, symbols);
      if (symbols.variables.size() > limits::ode_variables)
        throw SyntaxError(
            fmt::format("there are more than the limit of {}", limits::ode_variables));
      symbols.variables.push_back(name);
    }
  } catch (const SyntaxError &error) {
    throw entry.place.error(error.what());
  }
  return symbols.variables;
}

} // namespace mrock
