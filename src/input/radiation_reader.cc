#include "input/radiation_reader.h"

#include "base/text.h"

#include <fmt/format.h>

#include <set>

namespace mrock {

namespace {

std::vector<std::string> names_in(const Entry &entry)
{
  std::vector<std::string> names;
  for (const std::string &piece : ValueReader::components(entry))
    if (!piece.empty())
      names.emplace_back(unquoted(piece));
  return names;
}

/// The position of the boundary of this name, if it has an emissivity.
std::optional<std::size_t> radiating_boundary(const Species &species, const std::string &name)
{
  for (const bool is_exact : {true, false})
    for (std::size_t k = 0; k < species.boundaries.size(); ++k)
      if (const BoundarySettings &own = species.boundaries[k];
          own.emissivity &&
          (is_exact ? own.group.value == name : fold(own.group.value) == fold(name)))
        return k;
  return std::nullopt;
}

/// `taken` has the boundaries of the enclosures so far.
void read_cavity(const Section &section, Model &model, std::set<const BoundarySettings *> &taken)
{
  const Entry &entry = section["Boundaries"];
  const std::vector<std::string> names = names_in(entry);
  if (names.empty())
    throw section.place.error("it needs the Boundaries that see each other");
  const auto radiates = [&](const Species &own) {
    return radiating_boundary(own, names[0]).has_value();
  };
  if (std::ranges::count_if(model.species, radiates) > 1)
    throw entry.place.error(fmt::format("{} has an Emissivity for several species, and only one "
                                        "temperature can radiate in an enclosure",
                                        quote(names[0])));
  const auto found = std::ranges::find_if(model.species, radiates);
  Species &species = found != model.species.end() ? *found : model.species.front();

  Cavity cavity{section.place, {}, {names_in(section["Mirrors"]), section["Mirrors"].place}};
  for (const std::string &name : names) {
    const std::optional<std::size_t> k = radiating_boundary(species, name);
    if (!k)
      throw entry.place.error(fmt::format(
          "{0} has no Emissivity\nCheck the name, or set one in subsection Boundary {1}.",
          quote(name), name));
    if (!taken.insert(&species.boundaries[*k]).second)
      throw entry.place.error(fmt::format("{} stands in an enclosure already", quote(name)));
    if (std::ranges::count(cavity.mirrors.value, fold(name), fold) > 0)
      throw cavity.mirrors.place.error(fmt::format("{} is one of the Boundaries too", quote(name)));
    cavity.boundaries.push_back(*k);
  }
  species.cavities.push_back(std::move(cavity));
}

void radiate_to_ambient(BoundarySettings &boundary, const BlackBody &law)
{
  if (!boundary.ambient)
    throw boundary.emissivity->place.error(
        "it needs an Ambient to radiate to, or an Enclosure that lists this boundary");
  const auto fourth_power = [&](const Expression &u) {
    return Expression::apply("^4", {Expression::apply("-", u, law.absolute_zero)});
  };
  const Expression flux =
      Expression::apply("*", Expression::apply("*", law.constant, boundary.emissivity->expression),
                        Expression::apply("-", fourth_power(boundary.ambient->expression),
                                          fourth_power(Expression::variable(var::u))));
  boundary.flux = boundary.flux ? Formula{Expression::apply("+", boundary.flux->expression, flux),
                                          boundary.flux->place}
                                : Formula{flux, boundary.emissivity->place};
}

} // namespace

void read_radiation(const Parameters &parameters, const ValueReader &read,
                    DiffusionSettings &problem)
{
  const Entry &zero = parameters[""]["Absolute zero"];
  const Entry &constant = parameters[""]["Stefan Boltzmann"];
  const BlackBody law{zero.value.empty() ? 0 : read.number(zero),
                      read.positive(constant, constant.value)};
  std::set<const BoundarySettings *> in_cavities;
  for (const Section *section : parameters.all("Enclosure")) {
    if (!problem.mesh.periodic.value.empty())
      throw section->place.error(
          "its rays cannot pass periodic sides\nTake Mirrors, or mesh the whole.");
    read_cavity(*section, problem.model, in_cavities);
  }
  for (Species &species : problem.model.species) {
    species.black_body = law;
    for (BoundarySettings &boundary : species.boundaries) {
      if (boundary.ambient && !boundary.emissivity)
        throw boundary.ambient->place.error("it is what the faces radiate to, and they have no "
                                            "Emissivity\nFor convection, write Flux = h*(20 - u).");
      if (boundary.emissivity && zero.value.empty())
        throw boundary.emissivity->place.error(
            "it needs Absolute zero, outside the subsections\nSet that to 0 for kelvin, or to "
            "-273.15 for degrees Celsius.");
      if (boundary.emissivity && !in_cavities.contains(&boundary))
        radiate_to_ambient(boundary, law);
    }
  }
}

} // namespace mrock
