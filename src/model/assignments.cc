#include "model/assignments.h"

#include "base/text.h"
#include "model/groups.h"

#include <map>
#include <unordered_set>

namespace mrock {
namespace {

/// The entry of the material that has one, or else that of the equation.
template <typename Entry>
std::vector<const Entry *> assign(const Species &settings, const Labels &regions,
                                  const GroupIndex &materials,
                                  std::optional<Entry> MaterialSettings::*member)
{
  const Entry *general = settings.equation.*member ? &*(settings.equation.*member) : nullptr;
  std::vector<const Entry *> entries(regions.sets.size(), general);
  for (const MaterialSettings &material : settings.materials)
    for (const Label label : materials.labels_of(material.group))
      if (const auto &entry = material.*member) {
        if (entries[label] != general)
          throw clash(entry->place, entries[label]->place, "cells");
        entries[label] = &*entry;
      }
  return entries;
}

} // namespace

Assignments::Assignments(const Species &settings, const Labels &regions)
{
  const GroupIndex materials(regions, "material");
  source = assign(settings, regions, materials, &MaterialSettings::source);
  gradient_source = assign(settings, regions, materials, &MaterialSettings::gradient_source);
  solubility = assign(settings, regions, materials, &MaterialSettings::solubility);
  conductivity = assign(settings, regions, materials, &MaterialSettings::conductivity);
  velocity = assign(settings, regions, materials, &MaterialSettings::velocity);
  const auto capacities = assign(settings, regions, materials, &MaterialSettings::capacity);
  const auto latent_heats = assign(settings, regions, materials, &MaterialSettings::latent_heat);
  const auto initial_values =
      assign(settings, regions, materials, &MaterialSettings::initial_value);
  const auto melting_ranges =
      assign(settings, regions, materials, &MaterialSettings::melting_range);
  for (std::size_t k = 0; k < capacities.size(); ++k)
    substance.push_back({capacities[k], latent_heats[k], initial_values[k], melting_ranges[k]});

  if (settings.equation.power)
    powers.push_back({&*settings.equation.power, std::vector(regions.sets.size(), true)});
  for (const MaterialSettings &material : settings.materials)
    if (material.power) {
      powers.push_back({&*material.power, std::vector(regions.sets.size(), false)});
      for (const Label label : materials.labels_of(material.group))
        powers.back().has_label[label] = true;
    }

  added_value = assign(settings, regions, materials, &MaterialSettings::added_value);
  std::ranges::transform(
      added_value, initial_values, added_value.begin(),
      [](const Formula *own, const Formula *initial) { return own != nullptr ? own : initial; });
}

Assignments::Assignments(const Species &settings, const Labels &regions, const Labels &boundaries,
                         Quadrature quadrature)
    : Assignments(settings, regions)
{
  this->quadrature = quadrature;
  boundary.assign(boundaries.sets.size(), nullptr);
  const GroupIndex faces(boundaries, "boundary");
  for (const BoundarySettings &condition : settings.boundaries) {
    const auto claim = [&](const BoundarySettings *&holder) {
      if (holder != nullptr)
        throw clash(condition.group.place, holder->group.place, "faces");
      holder = &condition;
    };
    if (fold(condition.group.value) == "all")
      claim(other_boundaries);
    else
      for (const Label label : faces.labels_of(condition.group))
        claim(boundary[label]);
  }
  for (const BoundarySettings *condition : boundary)
    contact.push_back(condition != nullptr && condition->contact_conductance
                          ? &*condition->contact_conductance
                          : nullptr);
  if (settings.uses_peak)
    peaks = std::make_shared<std::vector<double>>();
}

void Assignments::make_inert()
{
  static const Formula no_source{0};
  static const TensorFormula no_conduction{{0}};
  static const TensorFormula no_velocity;
  std::ranges::fill(source, &no_source);
  std::ranges::fill(gradient_source, nullptr);
  std::ranges::fill(solubility, nullptr);
  std::ranges::fill(conductivity, &no_conduction);
  std::ranges::replace_if(
      contact, [](const TensorFormula *own) { return own != nullptr; }, &no_conduction);
  std::ranges::fill(velocity, &no_velocity);
  std::ranges::fill(boundary, nullptr);
  other_boundaries = nullptr;
  powers.clear();
}

std::vector<Index> phases_of(const Model &model, const Labels &regions)
{
  std::vector<std::vector<const Formula *>> solubilities(regions.sets.size());
  for (const Species &species : model.species)
    if (species.equation.solubility)
      for (std::size_t label = 0; const Formula *own : Assignments(species, regions).solubility)
        solubilities[label++].push_back(own);
  std::map<std::vector<const Formula *>, Index> known;
  std::vector<Index> phases;
  phases.reserve(solubilities.size());
  for (const std::vector<const Formula *> &own : solubilities)
    phases.push_back(known.try_emplace(own, known.size()).first->second);
  return phases;
}

std::vector<const TensorFormula *> Assignments::conductions() const
{
  std::vector<const TensorFormula *> all;
  std::unordered_set<const TensorFormula *> known;
  for (const auto *list : {&conductivity, &contact})
    for (const TensorFormula *formula : *list)
      if (formula != nullptr && known.insert(formula).second)
        all.push_back(formula);
  return all;
}

bool Assignments::conductivity_uses(unsigned first, unsigned last) const
{
  return std::ranges::any_of(
      conductions(), [&](const TensorFormula *formula) { return uses(*formula, first, last); });
}

bool uses(const TensorFormula &formula, unsigned first, unsigned last)
{
  return std::any_of(formula.value.begin(), formula.value.end(), [&](const Expression &entry) {
    return entry.uses(first, last == var::u ? var::last_species : last);
  });
}

} // namespace mrock
