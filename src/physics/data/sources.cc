#include "physics/data/sources.h"

#include "formulas/separation.h"

namespace mrock {

Sources::Sources(const Placement &placement)
    : may_be_absent_(placement.species().has_changing_cells)
{
  const Assignments &assignments = placement.assignments();
  std::vector<std::pair<const Formula *, Index>> sources;
  for (std::size_t label = 0; const Index phase : placement.phases())
    sources.emplace_back(assignments.source[label++], phase);
  for_each_distinct(sources, [&](const auto &source, const auto &has_label) {
    if (source.first->expression != 0)
      data.push_back({*source.first, placement.footprint(has_label), nullptr, source.second});
  });
  const Index last_phase = std::ranges::max(placement.phases());
  for (const auto &[total, has_label] : assignments.powers)
    add_power(*total, placement.footprint(has_label), nullptr);
  for (const BoundarySettings *condition : placement.conditions()) {
    for (Index phase = 0; phase <= last_phase && condition->flux; ++phase)
      data.push_back({*condition->flux,
                      last_phase > 0 ? placement.footprint(*condition, phase)
                                     : placement.footprint(*condition),
                      condition, phase});
    if (condition->power)
      add_power(*condition->power, placement.footprint(*condition), condition);
  }
  for (PlacedFormula &source : data) {
    auto [of_data, rate] = data_and_rate(source.formula.expression);
    if (rate != 0)
      rates.push_back({{std::move(rate), source.formula.place},
                       source.footprint,
                       source.condition,
                       source.phase});
    source.formula.expression = std::move(of_data);
  }
  std::erase_if(data, [](const PlacedFormula &source) { return source.formula.expression == 0; });
}

void Sources::add_power(const Formula &total, Footprint footprint,
                        const BoundarySettings *condition)
{
  if (footprint.is_empty() && may_be_absent_)
    return;
  if (footprint.is_empty())
    throw total.place.error("there is no area or volume to spread it over\nFor heat at a point, or "
                            "on the axis, take a Point source or a thin Material.");
  const Expression density = Expression::apply("/", total.expression, footprint.measure());
  data.push_back({{density, total.place}, std::move(footprint), condition});
}

} // namespace mrock
