#include "model/first_guess.h"

#include "base/limits.h"
#include <numeric>

namespace mrock {

namespace {

/// At the origin, and with all species at u.
double value_at_the_origin(const Expression &formula, double t, double u)
{
  std::vector variables(var::first_species + limits::species, u);
  std::fill_n(variables.begin(), var::t, 0.0);
  variables[var::t] = t;
  return formula(variables);
}

bool is_valid_at_zero(const Species &species, double t)
{
  const auto is_fine = [&](const Expression &formula, bool must_be_positive) {
    const double value = value_at_the_origin(formula, t, 0);
    return !formula.uses(var::u) || (std::isfinite(value) && (value > 0 || !must_be_positive));
  };
  const auto has_fine_data = [&](const MaterialSettings &material) {
    return (!material.capacity || is_fine(material.capacity->expression, true)) &&
           (!material.conductivity || is_fine(material.conductivity->value.front(), true)) &&
           (!material.source || is_fine(material.source->expression, false));
  };
  return has_fine_data(species.equation) && std::ranges::all_of(species.materials, has_fine_data) &&
         std::ranges::all_of(species.boundaries, [&](const BoundarySettings &boundary) {
           return !boundary.flux || is_fine(boundary.flux->expression, false);
         });
}

/// The least positive u, within a few percent, beyond which a flux draws heat out.
std::optional<double> ambient_of(const Expression &flux, double t)
{
  constexpr int steps_in_a_decade = 100;
  constexpr int decades = 30; // to either side of one
  bool has_heated = false;
  for (int k = -decades * steps_in_a_decade; k <= decades * steps_in_a_decade; ++k) {
    const double u = std::pow(10, 1.0 * k / steps_in_a_decade);
    const double value = value_at_the_origin(flux, t, u);
    if (has_heated && value < 0)
      return u;
    has_heated |= value > 0;
  }
  return std::nullopt;
}

} // namespace

void choose_first_guess(Species &species, double t)
{
  if (species.has_initial_value || is_valid_at_zero(species, t))
    return;
  std::vector<double> values;
  for (const BoundarySettings &boundary : species.boundaries)
    if (boundary.value)
      values.push_back(value_at_the_origin(boundary.value->expression, t, 0));
  if (values.empty())
    for (const BoundarySettings &boundary : species.boundaries)
      if (const auto ambient =
              boundary.flux ? ambient_of(boundary.flux->expression, t) : std::nullopt)
        values.push_back(*ambient);
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (!values.empty() && species.equation.initial_value)
    species.equation.initial_value->expression =
        std::reduce(values.begin(), values.end()) / values.size();
}

} // namespace mrock
