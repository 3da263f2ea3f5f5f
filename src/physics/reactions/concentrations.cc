#include "physics/reactions/concentrations.h"

#include "base/value_range.h"
#include "formulas/solution_terms.h"

namespace mrock {
namespace {

constexpr double far = 1e30;

/// For plain interval arithmetic. Bounds from slopes would cancel all digits on so wide a range.
Enclosure without_slopes(const Range &range)
{
  Enclosure variable = Enclosure::anywhere(range);
  variable.slopes.fill(Range::everything());
  return variable;
}

/// What a factor has beyond zero, if its true values end there. Otherwise nothing.
Expression beyond_zero(const Expression &factor, const Range &values)
{
  if (values.low != 0 && values.high != 0)
    return 0;
  return Expression::apply(values.low == 0 ? "min" : "max", factor, 0);
}

} // namespace

Concentrations::Concentrations(const std::deque<Equation> &equations, const Communicator &processes)
    : is_concentration_(equations.size(), true)
{
  for (const Equation &equation : equations)
    typical_values_.push_back(equation.data().calibration.initial_values.centre());
  for (bool has_changed = true; std::exchange(has_changed, false);)
    for (std::size_t k = 0; k < equations.size(); ++k)
      if (is_concentration_[k] && processes.any(may_fall_below_zero(equations[k], k))) {
        is_concentration_[k] = false;
        has_changed = true;
      }
}

std::vector<Enclosure> Concentrations::variables(const VariableBox &box, std::size_t species) const
{
  std::vector<Enclosure> all(box.size());
  std::ranges::transform(box, all.begin(), without_slopes);
  for (const bool is_concentration : is_concentration_)
    all.push_back(without_slopes({is_concentration ? 0 : -far, far}));
  all.push_back(without_slopes({-far, far})); // the peak
  all[var::u] = all[var::first_species + species];
  return all;
}

bool Concentrations::may_fall_below_zero(const Equation &equation, std::size_t species) const
{
  const LumpedData &data = equation.data();
  const auto may_be_negative = [&](const Formula &formula, const VariableBox &box) {
    std::vector<Enclosure> at_zero = variables(box, species);
    at_zero[var::u] = 0;
    return box[0].low <= box[0].high &&
           !(Encloser(continued(formula.expression, var::u))(at_zero).value.low >= 0);
  };
  bool may = data.calibration.initial_values.low < 0 || !equation.solution_terms().empty() ||
             data.placement.is_inert() || equation.species().is_at_rest;
  for (const auto *list : {&data.sources.data, &data.sources.rates})
    for (const PlacedFormula &source : *list)
      may |= may_be_negative(source.formula, source.footprint.box);
  for (const Body &body : data.bodies) {
    for (const PrescribedValue &value : data.constraints.values())
      may |= may_be_negative(value.formula, body.footprint.box);
    for (const PointSourceSettings &point : equation.species().point_sources)
      may |= may_be_negative(point.power, body.footprint.box);
  }
  return may;
}

Expression Concentrations::at_typical_values(Expression rate) const
{
  for (std::size_t k = 0; k < typical_values_.size(); ++k)
    rate = rate.with(var::first_species + k, typical_values_[k]);
  return rate.with(var::peak, typical_values_.front());
}

Expression Concentrations::without_poles(const Expression &rate) const
{
  VariableBox anywhere; // so that the choice is the same for all species and processes
  anywhere.fill({-far, far});
  const std::vector<Enclosure> values = variables(anywhere, 0);
  const auto range_of_part = [&](const Expression &part) {
    return part.uses(var::u, var::last_species) ? Encloser(part)(values).value
                                                : Range::everything();
  };
  Expression bounded =
      rate.rewritten([&](std::string_view operation, std::vector<Expression> &arguments) {
        if (const double least = operation == "/" ? range_of_part(arguments[1]).low : 0; least > 0)
          arguments[1] = Expression::apply("max", std::move(arguments[1]), least);
      });
  if (bounded == rate)
    return bounded;

  // Mass action keeps its product. There its instability is what keeps implicit steps off the root
  // at which one species is negative in place of the other.
  return bounded.rewritten([&](std::string_view operation, std::vector<Expression> &arguments) {
    constexpr std::size_t most_operations = 200; // since the factors are repeated
    if (operation != "*" || arguments[0].size() + arguments[1].size() > most_operations)
      return;
    const Expression first = beyond_zero(arguments[0], range_of_part(arguments[0]));
    const Expression second = beyond_zero(arguments[1], range_of_part(arguments[1]));
    if (first != 0 && second != 0)
      arguments = {Expression::apply("-", Expression::apply("*", arguments),
                                     Expression::apply("*", first, second)),
                   1};
  });
}

} // namespace mrock
