#include "physics/reactions/rate.h"

#include "formulas/solution_terms.h"
#include "kernels/vectors.h"
#include <fmt/format.h>

namespace mrock {

namespace {

/// Gives a notice if a factor in which x and u cannot be separated has features between the
/// vertices.
void check_sampling(LumpedData &data, const PlacedFormula &source, const Product &product,
                    const Concentrations &concentrations)
{
  constexpr double notable_error = 0.02; // well above what the quadrature allows itself
  DataLumper lumper = data.lumper(source, concentrations.at_typical_values(Expression::apply(
                                              "*", product.profile, product.factor)));
  const double t = data.placement.times().centre();
  if (lumper.sampling_error(t, lumper.samples(t), notable_error) >= notable_error)
    data.notices().give(source.formula.place.name +
                        " has a term in which the position and u cannot be separated. It "
                        "is sampled at the vertices, which miss some of it. Refine the "
                        "mesh there, or write it as a product f(x) g(u).");
}

} // namespace

RateProduct::RateProduct(LumpedData &data, const PlacedFormula &source, const Product &product)
    : product_(product)
{
  if (product.profile.uses(var::t))
    lumper_.emplace(data.lumper(source, product.profile), data.placement.times(),
                    data.placement.studies().changes_of_cells);
  else if (!product.profile.is_constant())
    densities_ = data.lumper(source, product.profile).values();
}

void RateProduct::begin_step(const Range &times)
{
  if (lumper_)
    samples_.sample(times.low, times.high, [&](double t) { return lumper_->values(t, times); });
}

std::array<double, 3> RateProduct::parabola(std::size_t i) const
{
  if (moves())
    return samples_.samples[0].empty() ? std::array<double, 3>() : samples_.coefficients_at(i);
  return {densities_.empty() ? profile()() : densities_[i]};
}

double RateProduct::density(std::size_t i, double t) const
{
  return parabola_at(parabola(i), samples_.fraction(t));
}

Rate::Rate(LumpedData &data, std::size_t species, const PlacedFormula &source,
           const Concentrations &concentrations)
    : data(data), species(species), source(source)
{
  const Expression written =
      source.formula.expression.with(var::u, Expression::variable(var::first_species + species));
  const Expression safe = continued(written, var::u);
  has_limited_domain = safe != written;
  Separation separation = separate(concentrations.without_poles(safe));
  in_profiles = std::move(separation.in_profiles);
  for (const Product &product : separation.products) {
    products.emplace_back(data, source, product);
    if (product.factor.uses(var::x, var::z))
      check_sampling(data, source, product, concentrations);
  }
}

std::string Rate::find_fault(double t, const SolutionView &u, std::span<const double> slacks,
                             const Model &model) const
{
  const Formula &formula = source.formula;
  const std::vector<Index> rows = data.constraints.free_among(footprint().rows);
  std::vector<std::vector<double>> used(std::max(u.species(), slacks.size()));
  for (std::size_t k = 0; k < used.size(); ++k)
    if (formula.expression.uses(k == species ? var::u : var::first_species + k))
      gather(u.of(k), rows, used[k]);
  const PointSet points = data.vertices().subset(rows);
  const std::vector<Column> columns(used.begin(), used.end());
  const std::vector<double> values =
      points.values(formula.expression, t, columns[species], columns);

  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto is_finite_at = [&](double sign) {
      std::vector<double> variables = u.variables(data.vertices(), rows[i], t);
      for (std::size_t k = 0; k < slacks.size(); ++k)
        variables[var::first_species + k] += sign * slacks[k];
      variables[var::u] = variables[var::first_species + species];
      return std::isfinite(formula.expression(variables));
    };
    if (std::isfinite(values[i]) || (has_limited_domain && (is_finite_at(1) || is_finite_at(-1))))
      continue;
    std::string message =
        fmt::format("it is {} at the point {}, t = {:.6g}",
                    std::isnan(values[i]) ? "NaN" : "infinite", points.text(i), t);
    for (std::size_t k = 0; k < used.size(); ++k)
      if (!used[k].empty())
        message +=
            fmt::format(", {} = {:.6g}",
                        k < model.species.size() ? model.species[k].symbol() : "peak", used[k][i]);
    return formula.place.error(message).what();
  }
  return {};
}

} // namespace mrock
