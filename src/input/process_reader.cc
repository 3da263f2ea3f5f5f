#include "input/process_reader.h"

#include "base/text.h"

namespace mrock {

namespace {

/// Adds the bead of a torch to those of the ones before it.
void add_bead(const CellConditions &bead, std::vector<CellConditions> &all)
{
  const auto same = std::ranges::find_if(all, [&](const CellConditions &own) {
    return own.added_when && own.group.value == bead.group.value;
  });
  if (same == all.end())
    all.insert(bead.group.value.empty() ? all.begin() : all.end(), bead);
  else
    same->added_when->expression =
        Expression::apply("||", same->added_when->expression, bead.added_when->expression);
}

} // namespace

void read_cell_conditions(const Parameters &parameters, const ValueReader &read,
                          std::span<const Torch> torches, DiffusionSettings &problem)
{
  std::vector<const Section *> sections = parameters.all("Material");
  sections.insert(sections.begin(), &parameters["Equation"]);
  std::vector<CellConditions> &all = problem.cell_conditions;
  for (const Section *section : sections)
    if (const CellConditions own{
            {section->label, section->place},
            read.optional_formula((*section)["Added when"], Dependence::time),
            read.optional_formula((*section)["Removed when"], Dependence::solution)};
        own.added_when || own.removed_when)
      all.push_back(own);
  for (const Torch &torch : torches)
    if (torch.bead)
      add_bead(*torch.bead, all);
  if (all.empty())
    return;

  const Place &place = all[0].added_when ? all[0].added_when->place : all[0].removed_when->place;
  if (problem.mesh.tolerance || problem.mesh.has_estimate)
    throw place.error("cells cannot arrive or leave in a run with Mesh/Tolerance or Output/Mesh "
                      "error\nRemove that entry, and refine the mesh with Cell size.");
  if (fold(parameters["Solver"]["Method"].value) == "steady")
    throw place.error("steady takes no steps in time, in which cells could arrive or leave");
}

void add_source(const Formula &source, Model &model)
{
  Species &species = model.species.front();
  if (species.is_one_of_several)
    throw source.place.error("it heats the one unknown u, and this file has several species");
  const auto add = [&](MaterialSettings &material) {
    if (material.source)
      material.source =
          material.source->expression == 0
              ? source
              : Formula{Expression::apply("+", material.source->expression, source.expression),
                        material.source->place};
  };
  add(species.equation);
  std::ranges::for_each(species.materials, add);
}

} // namespace mrock
