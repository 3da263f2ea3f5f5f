#include "physics/data/sources.h"

#include "formulas/separation.h"
#include "formulas/solution_terms.h"

namespace mrock {

Sources::Sources(const Placement &placement)
{
  const Assignments &assignments = placement.assignments();
  for_each_distinct(assignments.source, [&](const Formula *source, const auto &has_label) {
    if (source->expression != 0)
      own.push_back({*source, placement.footprint(has_label)});
  });
  for (const auto &[total, has_label] : assignments.powers)
    add_power(*total, placement.footprint(has_label), nullptr);
  for (const BoundarySettings *condition : placement.conditions()) {
    if (condition->flux)
      own.push_back({*condition->flux, placement.footprint(*condition), condition});
    if (condition->power)
      add_power(*condition->power, placement.footprint(*condition), condition);
  }
  if (placement.species().is_one_of_several)
    split_off_coupled(!placement.species().switches_others);
  std::erase_if(own, [](const PlacedFormula &source) { return source.formula.expression == 0; });
}

void Sources::add_power(const Formula &total, Footprint footprint,
                        const BoundarySettings *condition)
{
  if (footprint.is_empty())
    throw total.place.error("there is no area or volume to spread it over\nFor heat at a point, or "
                            "on the axis, take a Point source or a thin Material.");
  const Expression density = Expression::apply("/", total.expression, footprint.measure());
  own.push_back({{density, total.place}, std::move(footprint), condition});
}

// A term in this species alone that jumps stays, since it may have to hold a row at its threshold.
// But another species with the same switch would not learn of the force that holds it.
void Sources::split_off_coupled(bool may_hold)
{
  for (PlacedFormula &source : own) {
    Expression &whole = source.formula.expression;
    if (may_hold && !whole.uses(var::first_species, var::last_species) &&
        whole.jumps_in(var::u, var::u))
      continue;
    if (const auto [data, rate] = data_and_rate(whole); rate != 0) {
      coupled.push_back({{rate, source.formula.place}, source.footprint, source.condition});
      whole = data;
    }
  }
}

} // namespace mrock
