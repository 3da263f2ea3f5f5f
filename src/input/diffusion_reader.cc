#include "input/problem_reader.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace mrock {
namespace {

/// One value for each axis, from a list that may give one for all.
template <typename Read>
auto per_axis(const Entry &entry, std::size_t dim, const Read &read)
{
  const std::vector<std::string> pieces = split(entry.value, ',');
  const bool is_uniform = !pieces.empty() && pieces.size() <= 3 &&
                          std::count(pieces.begin(), pieces.end(), pieces[0]) == std::ssize(pieces);
  if (!is_uniform && pieces.size() != dim)
    throw entry.place.error(fmt::format("give one number, or {} between commas", dim));
  std::array<decltype(read(pieces[0])), 3> values{};
  for (std::size_t d = 0; d < 3; ++d)
    values[d] = read(pieces[std::min(d, pieces.size() - 1)]);
  return values;
}

MeshSettings read_mesh(const Section &section, const ValueReader &read)
{
  MeshSettings mesh;
  mesh.shape = static_cast<Shape>(
      ValueReader::choice(section["Shape"], {shape_names.begin(), shape_names.end()}));
  const Entry &file = section["File"];
  if (!file.value.empty())
    mesh.file = {file.path(), file.place};
  mesh.scale = read.positive(section["Scale"], section["Scale"].value);

  const Entry &extent = section["Extent"];
  mesh.extent = per_axis(extent, dimension(mesh.shape),
                         [&](const std::string &text) { return read.positive(extent, text); });
  if (!file.value.empty() && mesh.extent != MeshSettings().extent)
    throw extent.place.error("it applies to a Shape, not to a File\nUse Scale to resize a mesh.");
  const Entry &cells = section["Cells per side"];
  const auto read_cells = [&](const std::string &text) {
    const unsigned count = read.whole(cells, text);
    if (count == 0)
      throw cells.place.error("it must be at least 1");
    if (count % 2 == 1 && has_notch(mesh.shape) && file.value.empty())
      throw cells.place.error("it must be even, so that the notch lies on the grid");
    return count;
  };
  mesh.cells_per_side = {per_axis(cells, dimension(mesh.shape), read_cells), cells.place};

  const Entry &global = section["Global refinements"];
  const Entry &local = section["Local refinements"];
  mesh.global_refinements = {read.whole(global), global.place};
  mesh.local_refinements = {read.whole(local), local.place};
  mesh.refine_where = read.optional_formula(section["Refine where"], Dependence::space);
  if (mesh.local_refinements.value > 0 && !mesh.refine_where)
    throw local.place.error("it needs a condition in Refine where");
  mesh.cell_size = read.optional_formula(section["Cell size"], Dependence::space);
  return mesh;
}

TensorFormula read_tensor(const Entry &entry, const ValueReader &read)
{
  const std::vector<std::string> rows = split(entry.value, ';');
  if (rows.size() <= 1)
    return {{read.formula(entry, Dependence::solution).expression}, entry.place};
  TensorFormula tensor{{}, entry.place};
  for (const std::string &row : rows) {
    const std::vector<std::string> pieces = split(row, ',');
    if (pieces.size() != rows.size() || rows.size() > 3)
      throw entry.place.error("a tensor has 2 or 3 rows of as many entries, as \"a, b; b, c\"");
    for (const std::string &piece : pieces)
      tensor.value.push_back(read.expression(entry, piece, var::count));
  }
  return tensor;
}

MaterialSettings read_material(const Section &section, const ValueReader &read)
{
  MaterialSettings material{.group = {section.label, section.place}};
  const auto is_wanted = [&](const char *name) {
    return section.label.empty() || !section[name].value.empty();
  };
  if (is_wanted("Capacity"))
    material.capacity = read.formula(section["Capacity"], Dependence::space);
  if (is_wanted("Conductivity"))
    material.conductivity = read_tensor(section["Conductivity"], read);
  if (is_wanted("Source"))
    material.source = read.formula(section["Source"], Dependence::solution);
  return material;
}

BoundarySettings read_boundary(const Section &section, const ValueReader &read)
{
  BoundarySettings boundary{{section.label, section.place},
                            read.optional_formula(section["Value"], Dependence::time),
                            read.optional_formula(section["Flux"], Dependence::solution)};
  if (boundary.value && boundary.flux)
    throw boundary.flux->place.error(
        fmt::format("this boundary has a Value too, at {}\nA face takes one condition.",
                    boundary.value->place.origin.text()));
  return boundary;
}

} // namespace

DiffusionSettings read_diffusion(const Parameters &parameters, const ValueReader &read)
{
  const Section &equation = parameters["Equation"];
  const Section &solver = parameters["Solver"];
  DiffusionSettings problem;
  problem.mesh = read_mesh(parameters["Mesh"], read);
  problem.equation = read_material(equation, read);
  for (const Section *section : parameters.all("Material"))
    problem.materials.push_back(read_material(*section, read));
  for (const Section *section : parameters.all("Boundary"))
    problem.boundaries.push_back(read_boundary(*section, read));
  problem.initial_value = read.formula(equation["Initial value"], Dependence::time);
  problem.exact_solution = read.optional_formula(equation["Exact solution"], Dependence::time);
  if (!ValueReader::is_automatic(solver["Fast region"]))
    problem.fast_region = read.formula(solver["Fast region"], Dependence::space);
  problem.operator_kind = {static_cast<OperatorKind>(ValueReader::choice(
                               solver["Operator"], {"auto", "stencil", "cells"})),
                           solver["Operator"].place};
  problem.split =
      static_cast<Split>(ValueReader::choice(solver["Split"], {"auto", "rows", "cells"}));
  problem.inner_solver = {static_cast<InnerSolver>(ValueReader::choice(
                              solver["Inner solver"], {"auto", "polynomial", "direct"})),
                          solver["Inner solver"].place};
  problem.linear_solver = static_cast<LinearSolver>(
      ValueReader::choice(solver["Linear solver"], {"auto", "direct", "amg", "cg"}));
  problem.precision = solver["Precision"].place;
  problem.assembly = static_cast<Assembly>(
      ValueReader::choice(solver["Assembly"], {assembly_names.begin(), assembly_names.end()}));
  problem.quadrature =
      static_cast<Quadrature>(ValueReader::choice(solver["Quadrature"], {"auto", "vertices"}));
  problem.keeps_bounds = ValueReader::flag(solver["Keep bounds"]);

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
  return problem;
}

std::vector<Expression> data_of(const DiffusionSettings &problem)
{
  std::vector<Expression> data;
  const auto add = [&](const std::optional<Formula> &formula) {
    if (formula)
      data.push_back(formula->expression);
  };
  std::vector<MaterialSettings> materials = problem.materials;
  materials.push_back(problem.equation);
  for (const MaterialSettings &material : materials) {
    add(material.source);
    for (const Expression &entry : material.conductivity.value_or(TensorFormula{}).value)
      data.push_back(entry);
  }
  for (const BoundarySettings &boundary : problem.boundaries) {
    add(boundary.value);
    add(boundary.flux);
  }
  return data;
}

} // namespace mrock
