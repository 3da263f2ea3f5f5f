#include "input/process_reader.h"

#include "base/text.h"
#include "model/assignments.h"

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
  if (const auto lowest = std::ranges::min_element(torches, {}, &Torch::foot);
      lowest != torches.end() && std::isfinite(lowest->foot)) {
    const Expression is_below = Expression::apply("<=", Expression::variable(var::z), lowest->foot);
    add_bead({lowest->bead->group, Formula{is_below, lowest->bead->added_when->place}, {}}, all);
  }
  if (all.empty())
    return;

  const Place &place = all[0].added_when ? all[0].added_when->place : all[0].removed_when->place;
  if (fold(parameters["Solver"]["Method"].value) == "steady")
    throw place.error("steady takes no steps in time, in which cells could arrive or leave");
}

const Place *place_of_a_peak(const Species &species)
{
  if (!species.name.empty())
    return nullptr;
  const Place *place = nullptr;
  const auto look_at = [&](const std::optional<Formula> &formula) {
    if (formula && formula->expression.uses(var::peak))
      place = &formula->place;
  };
  const auto look_into = [&](const MaterialSettings &material) {
    look_at(material.source);
    if (material.conductivity && uses(*material.conductivity, var::peak, var::peak))
      place = &material.conductivity->place;
  };
  look_into(species.equation);
  std::ranges::for_each(species.materials, look_into);
  std::ranges::for_each(species.boundaries, look_at, &BoundarySettings::flux);
  return place;
}

void check_history(const Parameters &parameters, const DiffusionSettings &problem)
{
  const bool is_steady = fold(parameters["Solver"]["Method"].value) == "steady";
  const bool has_arrivals =
      std::ranges::any_of(problem.cell_conditions,
                          [](const CellConditions &own) { return own.added_when.has_value(); });
  for (const Species &species : problem.model.species) {
    std::vector<MaterialSettings> materials = species.materials;
    materials.push_back(species.equation);
    if (const Place *const place = place_of_a_peak(species); place != nullptr && is_steady)
      throw place->error("it depends on peak, and steady has no history\nTake Method = auto.");
    if (has_arrivals && !species.initial_file.value.empty() && !species.has_initial_value &&
        std::ranges::none_of(
            materials, [](const MaterialSettings &own) { return own.added_value.has_value(); }))
      throw species.initial_file.place.error(
          "it gives no value to the cells that arrive later\nSet their Added value.");
  }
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
