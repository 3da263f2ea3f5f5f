#include "model/settings.h"

#include <algorithm>

namespace mrock {
namespace {

void add_data(const Species &problem, std::vector<Expression> &data)
{
  const auto add = [&](const std::optional<Formula> &formula) {
    if (formula)
      data.push_back(formula->expression);
  };
  std::vector<MaterialSettings> materials = problem.materials;
  materials.push_back(problem.equation);
  for (const MaterialSettings &material : materials) {
    add(material.source);
    add(material.gradient_source);
    add(material.power);
    for (const auto *list : {&material.conductivity, &material.velocity})
      if (*list)
        std::ranges::copy((*list)->value, std::back_inserter(data));
  }
  for (const BoundarySettings &boundary : problem.boundaries) {
    add(boundary.value);
    add(boundary.value_when);
    add(boundary.flux);
    add(boundary.power);
    add(boundary.emissivity);
    add(boundary.ambient);
    add(boundary.total_flux);
    if (boundary.contact_conductance)
      data.push_back(boundary.contact_conductance->value[0]);
  }
  for (const PointSourceSettings &source : problem.point_sources) {
    add(source.power);
    data.insert(data.end(), source.position.value.begin(), source.position.value.end());
  }
}

std::vector<Expression> data_of(const DiffusionSettings &problem)
{
  std::vector<Expression> data;
  for (const Species &species : problem.model.species)
    add_data(species, data);
  return data;
}

std::vector<Expression> data_of(const OdeSettings &ode)
{
  std::vector<Expression> data = ode.fast.value;
  data.insert(data.end(), ode.slow.value.begin(), ode.slow.value.end());
  return data;
}

} // namespace

std::vector<Expression> driving_data(const Species &species)
{
  std::vector<Expression> data;
  add_data(species, data);
  return data;
}

DrivingData driving_data(const Settings &settings)
{
  return {std::visit([](const auto &problem) { return data_of(problem); }, settings.problem),
          std::holds_alternative<OdeSettings>(settings.problem) ? 0 : var::t};
}

} // namespace mrock
