#include "physics/terms/terms.h"

#include <fmt/format.h>

namespace mrock {

namespace {

/// It adds no heat, but watches the data of a boundary that radiates. A fourth power would hide a
/// temperature below absolute zero.
class EmissivityCheck final : public ForceTerm {
public:
  EmissivityCheck(const LumpedData &data, const BoundarySettings &condition)
      : condition_(condition), zero_(data.placement.species().black_body.absolute_zero),
        rows_(data.placement.footprint(condition).rows), points_(data.vertices().subset(rows_)),
        emissivity_(condition.emissivity->expression)
  {}

  [[nodiscard]] std::string find_fault_at(const ForcePoint &point, double slack,
                                          bool is_thorough) const override
  {
    const auto fault = [&](const Formula &formula, std::span<const double> values,
                           const Range &allowed, const std::string &problem) -> std::string {
      const auto found =
          std::ranges::find_if_not(values, [&](double value) { return allowed.contains(value); });
      if (found == values.end())
        return {};
      const std::size_t i = found - values.begin();
      return points_.fault(formula, fmt::format(fmt::runtime(problem), *found), i, point.t,
                           point.u.subspan(rows_[i], 1));
    };
    const auto may_have_changed = [&](const Formula &formula) {
      return is_thorough || formula.expression.uses(var::t, var::last_species);
    };
    std::string text;
    if (may_have_changed(*condition_.emissivity))
      text = fault(*condition_.emissivity, values_at_rows(emissivity_, points_, rows_, point),
                   {0, 1}, "it must lie between 0 and 1, and is {:.6g}");
    if (text.empty() && condition_.ambient && may_have_changed(*condition_.ambient))
      text = fault(*condition_.ambient, points_.values(condition_.ambient->expression, point.t),
                   {zero_, HUGE_VAL}, "it is {:.6g}, and so below Absolute zero,");
    std::vector<double> u;
    gather(point.u, rows_, u);
    return text.empty()
               ? fault(*condition_.emissivity, u, {zero_ - slack, HUGE_VAL},
                       "its face has the temperature {:.6g}, which is below Absolute zero,")
               : text;
  }

private:
  const BoundarySettings &condition_;
  double zero_;
  std::vector<Index> rows_;
  PointSet points_;
  CompiledFormula emissivity_;
};

} // namespace

void add_emissivity_checks(const TermSources &from, Terms &terms)
{
  for (const BoundarySettings *condition : from.data.placement.conditions())
    if (condition->emissivity) {
      terms.push_back(std::make_unique<EmissivityCheck>(from.data, *condition));
      if (condition->value && !condition->value_when)
        from.data.notices().give(condition->group.place.name +
                                 " has a Value, which makes up for its radiation. So its flow is "
                                 "only what it conducts into the body. To see the radiated heat, "
                                 "prescribe the value on the other side of a thin wall.");
    }
}

} // namespace mrock
