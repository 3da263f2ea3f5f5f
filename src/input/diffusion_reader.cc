#include "input/problem_reader.h"

#include "base/text.h"
#include "input/arrays_reader.h"
#include "input/coupling_reader.h"
#include "input/process_reader.h"
#include "input/radiation_reader.h"

#include <fmt/format.h>

#include <algorithm>

namespace mrock {
namespace {

TensorFormula read_tensor(const Entry &entry, const ValueReader &read)
{
  const std::vector<std::string> rows = split(entry.value, ';');
  if (rows.size() <= 1)
    return {{read.formula(entry, Dependence::history).expression}, entry.place};
  TensorFormula tensor{{}, entry.place};
  for (const std::string &row : rows) {
    const std::vector<std::string> pieces = split(row, ',');
    if (pieces.size() != rows.size() || rows.size() > 3)
      throw entry.place.error("a tensor has 2 or 3 rows of as many entries, as \"a, b; b, c\"");
    for (const std::string &piece : pieces)
      tensor.value.push_back(read.expression(entry, piece, var::last_species));
  }
  return tensor;
}

std::optional<Formula> read_power(const Entry &entry, const ValueReader &read)
{
  std::optional<Formula> power = read.optional_formula(entry, Dependence::solution);
  if (power &&
      (power->expression.uses(var::x, var::z) || power->expression.uses(var::u, var::last_species)))
    throw entry.place.error("a power is a total, and can depend only on t\nFor heat that depends "
                            "on the place or on u, take a Source or a Flux.");
  return power;
}

Setting<Range> read_melting_range(const Entry &entry, const ValueReader &read)
{
  const std::vector<std::string> ends = ValueReader::components(entry);
  if (ends.empty() || ends.size() > 2)
    throw entry.place.error("give the lower and the upper end, as \"1400, 1450\"");
  const Range range{read.number(entry, ends.front()), read.number(entry, ends.back())};
  if (range.low > range.high)
    throw entry.place.error(fmt::format(
        "it is upside down: {} is above {}\nGive the lower end first.", range.low, range.high));
  return {range, entry.place};
}

const Entry &conductivity_entry(const Section &section)
{
  const Entry &conductivity = section["Conductivity"];
  const Entry &diffusivity = section["Diffusivity"];
  if (diffusivity.value.empty())
    return conductivity;
  if (conductivity.value != (section.declaration->name == "Material" ? "" : "1"))
    throw diffusivity.place.error("it is another name for Conductivity, which is set at " +
                                  conductivity.place.origin.text() + "\nKeep one of them.");
  return diffusivity;
}

TensorFormula read_velocity(const Entry &entry, const ValueReader &read)
{
  TensorFormula velocity{{}, entry.place};
  for (const std::string &piece : ValueReader::components(entry))
    velocity.value.push_back(
        read.expression(entry, piece, static_cast<std::size_t>(Dependence::gradients)));
  if (std::ranges::none_of(velocity.value,
                           uses_gradients)) // it is given, and has no use for the solution
    for (std::size_t d = 0; const std::string &piece : ValueReader::components(entry))
      velocity.value[d++] = read.expression(entry, piece, var::u);
  if (std::ranges::all_of(velocity.value, [](const Expression &part) { return part == 0; }))
    velocity.value.clear();
  return velocity;
}

MaterialSettings read_material(const Section &section, const ValueReader &read)
{
  MaterialSettings material{.group = {section.label, section.place}};
  const auto is_wanted = [&](const char *name) {
    return section.declaration->name != "Material" || !section[name].value.empty();
  };
  if (is_wanted("Capacity"))
    material.capacity = read.formula(section["Capacity"], Dependence::solution);
  if (material.capacity && material.capacity->expression.uses(var::t))
    throw material.capacity->place.error("this entry cannot depend on t");
  if (material.capacity &&
      material.capacity->expression.uses(var::first_species, var::last_species))
    throw material.capacity->place.error("this entry cannot depend on another species");
  if (is_wanted("Conductivity") || is_wanted("Diffusivity"))
    material.conductivity = read_tensor(conductivity_entry(section), read);
  if (is_wanted("Velocity"))
    material.velocity = read_velocity(section["Velocity"], read);
  if (is_wanted("Latent heat"))
    material.latent_heat = read.formula(section["Latent heat"], Dependence::space);
  if (is_wanted("Melting range"))
    material.melting_range = read_melting_range(section["Melting range"], read);
  if (is_wanted("Source"))
    read_source(section["Source"], read, material);
  material.solubility = read.optional_formula(section["Solubility"], Dependence::solution);
  material.power = read_power(section["Power"], read);
  if (is_wanted("Initial value"))
    material.initial_value = read.formula(section["Initial value"], Dependence::time);
  material.added_value = read.optional_formula(section["Added value"], Dependence::time);
  return material;
}

BoundarySettings read_boundary(const Section &section, const ValueReader &read)
{
  BoundarySettings boundary{{section.label, section.place},
                            read.optional_formula(section["Value"], Dependence::time),
                            read.optional_formula(section["Flux"], Dependence::history),
                            read_power(section["Power"], read)};
  if (const auto h = read.optional_formula(section["Contact conductance"], Dependence::solution))
    boundary.contact_conductance = {{h->expression}, h->place};
  boundary.value_when = read.optional_formula(section["Value when"], Dependence::time);
  boundary.emissivity = read.optional_formula(section["Emissivity"], Dependence::solution);
  boundary.ambient = read.optional_formula(section["Ambient"], Dependence::time);
  boundary.total_flux = read_power(section["Total flux"], read);
  if (boundary.value_when && !boundary.value)
    throw boundary.value_when->place.error("it says when the Value holds, and there is none");
  const auto refuse_beside_value = [&](const char *name, const char *remedy) {
    if (boundary.value && !section[name].value.empty())
      throw section[name].place.error(
          fmt::format("this boundary has a Value too, at {}\nA face takes one condition.{}",
                      boundary.value->place.origin.text(), remedy));
  };
  refuse_beside_value("Contact conductance", "");
  if (!boundary.value_when)
    for (const char *name : {"Flux", "Power"})
      refuse_beside_value(name, " To switch between them, set Value when.");
  if (boundary.contact_conductance && fold(section.label) == "all")
    throw boundary.contact_conductance->place.error(
        "it needs the name of the faces where two parts meet, and `all` is the outer ones");
  return boundary;
}

PointSourceSettings read_point_source(const Section &section, const ValueReader &read)
{
  const Entry &position = section["Position"];
  const std::optional<Formula> power = read_power(section["Power"], read);
  if (position.value.empty() || !power)
    throw section.place.error("it needs a Position and a Power");
  PointSourceSettings source{{{}, position.place}, *power};
  for (const std::string &text : ValueReader::components(position)) {
    if (source.position.value.emplace_back(read.expression(position, text, var::u))
            .uses(var::x, var::z))
      throw position.place.error("a position can depend only on t");
  }
  return source;
}

SolverOptions read_solver_options(const Section &solver, const ValueReader &read)
{
  SolverOptions options;
  if (!ValueReader::is_automatic(solver["Fast region"]))
    options.fast_region = read.formula(solver["Fast region"], Dependence::space);
  options.operator_kind = {static_cast<OperatorKind>(ValueReader::choice(
                               solver["Operator"], {"auto", "stencil", "cells"})),
                           solver["Operator"].place};
  options.split =
      static_cast<Split>(ValueReader::choice(solver["Split"], {"auto", "rows", "cells"}));
  options.inner_solver = {static_cast<InnerSolver>(ValueReader::choice(
                              solver["Inner solver"], {"auto", "polynomial", "direct"})),
                          solver["Inner solver"].place};
  options.linear_solver = {static_cast<LinearMethod>(ValueReader::choice(
                               solver["Linear solver"], {"auto", "direct", "amg", "cg", "gmres"})),
                           solver["Linear solver"].place};
  options.precision = solver["Precision"].place;
  options.assembly = static_cast<Assembly>(
      ValueReader::choice(solver["Assembly"], {assembly_names.begin(), assembly_names.end()}));
  options.quadrature =
      static_cast<Quadrature>(ValueReader::choice(solver["Quadrature"], {"auto", "vertices"}));
  options.keeps_bounds = ValueReader::flag(solver["Keep bounds"]);
  return options;
}

void check_bounds(const Section &solver, const DiffusionSettings &problem)
{
  const Species &first = problem.model.species.front();
  const auto moves = [](const MaterialSettings &material) {
    return material.velocity && !material.velocity->value.empty();
  };
  if (problem.solver.keeps_bounds &&
      (first.is_one_of_several || first.equation.solubility || moves(first.equation) ||
       std::ranges::any_of(first.materials, moves)))
    throw solver["Keep bounds"].place.error("it repairs diffusion alone, and cannot follow a "
                                            "Velocity, a Solubility or several species\nSet it to "
                                            "false.");
}

} // namespace

Species read_equation(const Parameters &parameters, const Section &own, const ValueReader &read,
                      DiffusionSettings &problem)
{
  Species species{.name = own.label,
                  .arrays = read_arrays(parameters["Output"], read),
                  .is_one_of_several = parameters.all("Species").size() > 1,
                  .has_changing_cells = !problem.cell_conditions.empty()};
  // A subsection that speaks only of other species does not concern this one.
  const auto sections = [&](const char *kind) {
    std::vector<Section> all;
    for (const Section *section : parameters.all(kind))
      if (section->qualified.empty() || !species.is_one_of_several ||
          std::ranges::any_of(section->qualified, [&](const Section::Qualified &entry) {
            return entry.species == species.name;
          }))
        all.push_back(section->for_species(species.name));
    return all;
  };
  species.equation = read_material(own, read);
  for (const Section &section : sections("Material"))
    species.materials.push_back(read_material(section, read));
  for (const Section &section : sections("Boundary")) {
    const BoundarySettings &added = species.boundaries.emplace_back(read_boundary(section, read));
    if (added.contact_conductance)
      problem.mesh.contacts.push_back({section.label, added.contact_conductance->place});
    else if (fold(section.label) != "all")
      problem.mesh.conditions.push_back(added.group);
  }
  for (const Section &section : sections("Point source"))
    species.point_sources.push_back(read_point_source(section, read));
  if (const Entry &file = own["Initial file"]; !file.value.empty())
    species.initial_file = {file.existing_path(), file.place};
  species.has_initial_value = own["Initial value"].is_given;
  species.uses_peak = place_of_a_peak(species) != nullptr;
  species.exact_solution = read.optional_formula(own["Exact solution"], Dependence::time);
  settle_rest(species);
  settle_solubility(species);
  return species;
}

DiffusionSettings read_diffusion(const Parameters &parameters, const ValueReader &read)
{
  const Section &solver = parameters["Solver"];
  DiffusionSettings problem;
  problem.mesh = read_mesh(parameters["Mesh"], read);
  problem.mesh.has_estimate = ValueReader::flag(parameters["Output"]["Mesh error"]);
  for (const Section *material : parameters.all("Material"))
    if (const auto where = read.optional_formula((*material)["Where"], Dependence::space))
      problem.mesh.materials.push_back({material->label, *where});
  problem.solver = read_solver_options(solver, read);

  const Entry &probes = parameters["Output"]["Probes"];
  problem.probes.place = probes.place;
  for (const std::string &point : ValueReader::list(probes, ';')) {
    const std::vector<std::string> coordinates = split(point, ',');
    if (coordinates.size() > 3)
      throw probes.place.error(quote(point) +
                               " has more than three coordinates\nSemicolons separate the points, "
                               "and a decimal number takes a point.");
    if (!point.empty())
      problem.probes.value.emplace_back();
    for (const std::string &coordinate : coordinates)
      problem.probes.value.back().push_back(read.number(probes, coordinate));
  }

  std::vector<Torch> torches;
  for (const Section *section : parameters.all("Torch"))
    torches.push_back(read_torch(*section, read, read.number(parameters["Time"]["Start time"])));
  read_cell_conditions(parameters, read, torches, problem);
  problem.solver.is_mesh_short_lived = problem.mesh.tolerance || !problem.cell_conditions.empty();
  read_species(parameters, read, problem);
  if (problem.model.species.empty())
    problem.model.species.push_back(
        read_equation(parameters, parameters["Equation"], read, problem));
  for (const Torch &torch : torches)
    add_source(torch.source, problem.model);
  read_radiation(parameters, read, problem);
  check_history(parameters, problem);
  check_bounds(solver, problem);
  settle_pools(parameters["Output"], problem.model);
  return problem;
}

} // namespace mrock
