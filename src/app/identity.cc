#include "app/identity.h"

#include "base/text.h"

#include <fmt/format.h>

#include <set>

namespace mrock {
namespace {

bool may_change(const std::string &name)
{
  static const std::set<std::string> free{"Constants", // those that matter are compared apart
                                          "Mesh/File", // the mesh itself is compared
                                          "Equation/Initial file", // its values are
                                          "Equation/Exact solution",
                                          "Solver/Operator",
                                          "Solver/Assembly",
                                          "Solver/Quadrature",
                                          "Solver/Precision",
                                          "Solver/Linear solver",
                                          "Solver/Keep bounds",
                                          "Solver/Outer stages",
                                          "Solver/Maximum stages"};
  if (name == "Time/Start time" || name == "Output/Probes" || name == "Output/Threshold" ||
      name == "Output/Arrays")
    return false;
  if (name.starts_with("Species "))
    return free.contains("Equation" + name.substr(name.rfind('/'))) ||
           name.ends_with("/Absolute tolerance");
  return free.contains(name) || name.starts_with("Time/") || name.starts_with("Output/");
}

std::string without_blanks(std::string text)
{
  std::erase_if(text, [](unsigned char c) { return std::isspace(c) != 0; });
  return text;
}

void add_used_constants(const Parameters &parameters, Identity &identity)
{
  std::string used;
  for (const auto &[name, value] : identity)
    used += name.find('/') != std::string::npos || name == "Seed" ? value + " " : "";
  std::vector<std::string> constants = split(parameters[""]["Constants"].value, ',');
  std::reverse(constants.begin(), constants.end()); // each may use those before it
  for (const std::string &constant : constants) {
    const std::size_t equals = constant.find('=');
    const std::string name(trim(constant.substr(0, equals)));
    if (!name.empty() && used.find(name) != std::string::npos)
      used += identity["the constant " + name] = constant.substr(equals + 1);
  }
}

} // namespace

Identity identity_of(const Parameters &parameters, const Settings &settings, const Problem &problem)
{
  Identity identity = problem.identity();
  for (const SectionDeclaration &declaration : declarations())
    for (const Section *section : parameters.all(declaration.name))
      for (const ParameterDeclaration &parameter : declaration.parameters)
        if (const Entry &entry = (*section)[parameter.name];
            !may_change(entry.place.name) && entry.value != parameter.default_value)
          identity[entry.place.name] = entry.value;

  for (const SectionDeclaration &declaration : declarations())
    for (const Section *section : parameters.all(declaration.name))
      for (const Section::Qualified &own : section->qualified)
        if (!own.entry.value.empty())
          identity[own.entry.place.name] = own.entry.value;
  for (const Section *section : parameters.all("Species"))
    identity["the order of the species"] += section->label + "; ";
  for (const auto &[entry, signature] : settings.table_files)
    identity[entry] = signature; // in place of the path

  add_used_constants(parameters, identity);

  // Their order decides a shared vertex, and an empty one keeps its faces from `all`.
  for (const Section *section : parameters.all("Boundary"))
    identity["the order of the boundaries"] += section->label + "; ";
  return identity;
}

void require_same_problem(const Identity &stored, const Identity &present, const Origin &origin)
{
  Identity names = stored;
  names.insert(present.begin(), present.end());
  std::string differences;
  for (const auto &entry : names) {
    const std::string &name = entry.first;
    const auto value = [&](const Identity &identity) {
      return identity.contains(name) ? quote(identity.at(name)) : "the default";
    };
    if (!stored.contains(name) || !present.contains(name) ||
        without_blanks(stored.at(name)) != without_blanks(present.at(name)))
      differences +=
          fmt::format("  {} was {}, and is now {}\n", name, value(stored), value(present));
  }
  if (!differences.empty())
    throw InputError(origin, "this checkpoint is of a different problem:\n" + differences +
                                 "Change it back, or start again without --resume.");
}

} // namespace mrock
