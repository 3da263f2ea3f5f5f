#include "input/coupling_reader.h"

namespace mrock {

namespace {

/// Far below any capacity that matters, so that such a species adds nothing to a total.
constexpr double capacity_at_rest = 1e-25;

/// The terms of a sum that have no gradient, and those that have one.
std::array<Expression, 2> split_by_gradients(const Expression &sum)
{
  if (!uses_gradients(sum))
    return {sum, 0};
  const std::string_view operation = sum.operation();
  if (operation != "+" && operation != "-")
    return {0, sum};
  const std::vector<Expression> terms = sum.arguments();
  std::array<Expression, 2> parts = split_by_gradients(terms[0]);
  for (std::size_t k = 0; Expression & other : split_by_gradients(terms[1])) {
    if (other != 0)
      parts[k] = Expression::apply(operation, std::move(parts[k]), std::move(other));
    ++k;
  }
  return parts;
}

/// A formula in the concentration u, as one in u over the solubility.
Expression in_terms_of_the_potential(const Expression &formula, const Expression &solubility)
{
  const Expression u = Expression::variable(var::u);
  const auto replace = [&](std::string_view /*operation*/, std::vector<Expression> &arguments) {
    std::ranges::replace(arguments, u, Expression::apply("*", solubility, u));
  };
  return formula == u ? Expression::apply("*", solubility, u) : formula.rewritten(replace);
}

std::vector<MaterialSettings *> all_materials(Species &species)
{
  std::vector<MaterialSettings *> all;
  for (MaterialSettings &material : species.materials)
    all.push_back(&material);
  all.push_back(&species.equation);
  return all;
}

void refuse_storage_and_flow(const MaterialSettings &material, const std::string &reason)
{
  if (material.latent_heat && material.latent_heat->expression != 0)
    throw material.latent_heat->place.error(reason);
  if (material.velocity && !material.velocity->value.empty())
    throw material.velocity->place.error(reason);
}

} // namespace

void read_source(const Entry &entry, const ValueReader &read, MaterialSettings &material)
{
  auto [plain, with_gradients] =
      split_by_gradients(read.formula(entry, Dependence::anything).expression);
  if (read.has_peak() && with_gradients.uses(var::peak))
    throw entry.place.error("a term with a gradient cannot depend on peak");
  material.source = {std::move(plain), entry.place};
  material.gradient_source = {std::move(with_gradients), entry.place};
}

void settle_rest(Species &species)
{
  species.is_at_rest = !species.name.empty() && species.equation.capacity->expression == 0;
  for (BoundarySettings &boundary : species.boundaries) {
    if (!boundary.total_flux)
      continue;
    const Place &place = boundary.total_flux->place;
    if (!species.is_at_rest)
      throw place.error("it makes an electrode, and so needs a Species with Capacity = 0\nTo "
                        "spread a total evenly over the faces, take Power.");
    if (boundary.value || boundary.has_flux() || boundary.contact_conductance)
      throw place.error("this boundary has another condition too\nA face takes one.");
    boundary.value = {0, place};
  }
  if (!species.is_at_rest)
    return;
  for (const MaterialSettings *material : all_materials(species)) {
    const std::string reason = "a species with Capacity = 0 stores nothing, and cannot have this";
    refuse_storage_and_flow(*material, reason);
    if (material->solubility)
      throw material->solubility->place.error(reason);
    if (material->capacity && material->capacity->expression != 0)
      throw material->capacity->place.error(
          "the species has Capacity = 0, and must be at rest in all materials");
  }
  for (MaterialSettings &material : species.materials)
    material.capacity.reset();
  species.equation.capacity->expression = capacity_at_rest;
}

void settle_solubility(Species &species)
{
  const std::vector<MaterialSettings *> all = all_materials(species);
  const auto first = std::ranges::find_if(
      all, [](const MaterialSettings *own) { return own->solubility.has_value(); });
  if (first == all.end())
    return;
  const MaterialSettings &general = species.equation;
  if (!general.solubility)
    species.equation.solubility = {1, (*first)->solubility->place};
  for (MaterialSettings *material : all) { // the general one comes last
    const std::string reason = "a species with a Solubility cannot have this";
    refuse_storage_and_flow(*material, reason);
    if (material->capacity && material->capacity->expression.uses(var::u))
      throw material->capacity->place.error(reason + " depend on itself");
    if (material->solubility && material->solubility->expression.uses(var::u))
      throw material->solubility->place.error("it cannot depend on its own species");
    if (!material->solubility && !material->conductivity)
      continue;
    const Expression &solubility =
        (material->solubility ? material : &general)->solubility->expression;
    TensorFormula product = *(material->conductivity ? material : &general)->conductivity;
    for (Expression &entry : product.value)
      entry = Expression::apply("*", in_terms_of_the_potential(entry, solubility), solubility);
    material->conductivity = std::move(product);
  }
}

} // namespace mrock
