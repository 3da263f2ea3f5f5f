#include "base/limits.h"
#include "base/text.h"
#include "input/problem_reader.h"

#include <fmt/format.h>

namespace mrock {
namespace {

bool is_about_cells(std::string_view name)
{
  return name == "Where" || name == "Added when" || name == "Removed when";
}

/// Whether the file has given this name to something of its own, as earlier releases have let it.
bool defines(const Parameters &parameters, const std::string &name)
{
  const auto is_it = [&](const Section *section) { return section->label == name; };
  return std::ranges::any_of(parameters.all("Formula"), is_it) ||
         std::ranges::any_of(parameters.all("Table"), is_it) ||
         std::ranges::count(parameters.constant_names(), name) > 0;
}

/// Each entry of a subsection must name a species, if there are several.
void check_entries(const Section &section, const std::vector<std::string> &names)
{
  for (const auto &[parameter, species, entry] : section.qualified) {
    if (names.empty())
      throw entry.place.error(
          fmt::format("there is no such parameter, and the file has no Species for {} to be one of",
                      quote(species)));
    if (const std::string_view name = section.declaration->parameters[parameter].name;
        is_about_cells(name))
      throw entry.place.error(fmt::format(
          "a material has the same cells for all species\nWrite \"set {} = ...\".", name));
    if (std::ranges::count(names, species) == 0)
      throw entry.place.error(
          fmt::format("there is no species {}; {}", quote(species), suggest(species, names)));
  }
  for (const ParameterDeclaration &parameter : section.declaration->parameters)
    if (const Entry &entry = section[parameter.name]; names.size() > 1 && !entry.value.empty() &&
                                                      parameter.name != "Position" &&
                                                      !is_about_cells(parameter.name))
      throw entry.place.error(fmt::format("it must name its species, as in \"set {} {} = ...\"",
                                          parameter.name, names.front()));
}

/// A contact cuts the mesh for all species, so each must say how well it passes.
void complete_contacts(Species &species, const MeshSettings &mesh)
{
  const auto moves = [](const MaterialSettings &material) {
    return material.conductivity && material.conductivity->value != std::vector<Expression>{0};
  };
  for (const auto &[name, place] : mesh.contacts) {
    auto own = std::ranges::find(species.boundaries, name,
                                 [](const BoundarySettings &each) { return each.group.value; });
    if (own != species.boundaries.end() && own->contact_conductance)
      continue;
    if (moves(species.equation) || std::ranges::any_of(species.materials, moves))
      throw place.error(fmt::format("the species {0} crosses this contact too\nGive it a Contact "
                                    "conductance {0}: 0 to stop it, or a large one to let it pass.",
                                    species.name));
    if (own == species.boundaries.end())
      own = species.boundaries.insert(own, {.group = {.value = name, .place = place}});
    own->contact_conductance = {{0}, place};
  }
}

} // namespace

std::vector<std::string> mesh_variables(const Parameters &parameters)
{
  const std::vector<const Section *> species = parameters.all("Species");
  Symbols symbols{.variables = {"x", "y", "z", "t", species.empty() ? "u" : ""}};
  for (const Section *section : species) {
    try {
      check_new_name(section->label, symbols);
    } catch (const SyntaxError &error) {
      throw section->place.error(error.what());
    }
    if (section->label == "fast")
      throw section->place.error("the frames have an array of that name already");
    if (symbols.variables.size() == var::first_species + limits::species)
      throw section->place.error(
          fmt::format("there are more species than the limit of {}", limits::species));
    symbols.variables.push_back(section->label);
  }
  if (species.empty() && !defines(parameters, "peak")) {
    symbols.variables.resize(var::peak);
    symbols.variables.emplace_back("peak");
  }
  return symbols.variables;
}

void read_species(const Parameters &parameters, ValueReader read, DiffusionSettings &problem)
{
  const std::vector<const Section *> sections = parameters.all("Species");
  std::vector<std::string> names(sections.size());
  std::ranges::transform(sections, names.begin(), &Section::label);
  for (const char *kind : {"Material", "Boundary", "Point source"})
    for (const Section *section : parameters.all(kind))
      check_entries(*section, names);

  problem.mesh.species = std::max<std::size_t>(sections.size(), 1);
  std::vector<Species> &all = problem.model.species;
  for (std::size_t k = 0; k < sections.size(); ++k) {
    const Section &section = *sections[k];
    read.set_own_species(k);
    Species &species = all.emplace_back(read_equation(parameters, section, read, problem));
    if (const Entry &entry = section["Absolute tolerance"]; !ValueReader::is_automatic(entry))
      species.absolute_tolerance = read.positive(entry, entry.value);
    if (const Entry &entry = section["Threshold"]; !entry.value.empty())
      species.arrays.threshold = read.number(entry);
  }
  for (Species &species : all)
    complete_contacts(species, problem.mesh);
}

} // namespace mrock
