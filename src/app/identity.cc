#include "app/identity.h"

#include "base/text.h"
#include "formulas/parser/expression_screen.h"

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
                                          "Mesh/Maximum cells",
                                          "Solver/Operator",
                                          "Solver/Assembly",
                                          "Solver/Quadrature",
                                          "Solver/Precision",
                                          "Solver/Linear solver",
                                          "Solver/Keep bounds",
                                          "Solver/Outer stages",
                                          "Solver/Maximum stages"};
  if (name == "Time/Start time" || name == "Output/Probes" || name == "Output/Threshold" ||
      name == "Output/Pool" || name == "Output/Cooling range" || name == "Output/Arrays")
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

constexpr std::string_view constant_prefix = "the constant ";

/// Adds the whole names in a text. The letters in a number, as in 1.e3, are none.
void add_names(std::string_view text, std::set<std::string> &names)
{
  for (const auto *first = text.begin(); first != text.end();) {
    const bool is_name = std::isalpha(static_cast<unsigned char>(*first)) != 0;
    const auto *const last = std::find_if_not(
        first, text.end(), [&](char c) { return is_name_character(c) || (c == '.' && !is_name); });
    if (is_name)
      names.emplace(first, last);
    first = std::max(last, first + 1);
  }
}

std::set<std::string> names_used_by(const Identity &identity)
{
  std::set<std::string> names;
  for (const auto &[entry, value] : identity)
    if (entry.find('/') != std::string::npos || entry == "Seed" ||
        entry.starts_with(constant_prefix))
      add_names(value, names);
  return names;
}

void add_used_constants(const Parameters &parameters, Identity &identity)
{
  std::set<std::string> used = names_used_by(identity);
  std::vector<std::string> constants = split(parameters[""]["Constants"].value, ',');
  std::reverse(constants.begin(), constants.end()); // each may use those before it
  for (const std::string &constant : constants) {
    const std::size_t equals = constant.find('=');
    const std::string name(trim(constant.substr(0, equals)));
    if (used.contains(name))
      add_names(identity[std::string(constant_prefix) + name] = constant.substr(equals + 1), used);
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

  if (settings.integrator.method == Method::mrock2) // named or not, as in earlier releases
    identity.erase("Solver/Method");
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
  const std::set<std::string> used = names_used_by(present);
  std::string differences;
  for (const auto &entry : names) {
    const std::string &name = entry.first;
    if (name.starts_with(constant_prefix) && !used.contains(name.substr(constant_prefix.size())))
      continue; // earlier releases also stored those whose names are part of a used one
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
