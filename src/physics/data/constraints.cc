#include "physics/data/constraints.h"
#include "formulas/switch_times.h"

namespace mrock {

Constraints::Constraints(const Placement &placement)
    : placement_(placement), is_free_(placement.space().domain().owned, 1)
{
  for (const BoundarySettings *condition : placement.conditions())
    if (condition->value) {
      values_.push_back({*condition->value});
      candidates_.push_back({condition->value_when ? condition->value_when->expression : 1,
                             placement.footprint(*condition).rows});
    }
  for (std::size_t k = 0; std::vector<Index> & rows : rows_at(placement.now())) {
    for (const Index row : rows)
      is_free_[row] = 0;
    values_[k++].rows = std::move(rows);
  }
}

bool Constraints::holds(const BoundarySettings &condition, Index row) const
{
  return !condition.value_when ||
         placement_.space().vertices().value(condition.value_when->expression, row,
                                             placement_.now(), 0) != 0;
}

std::vector<std::vector<Index>> Constraints::rows_at(double t) const
{
  const PointSet &vertices = placement_.space().vertices();
  RowFlags is_taken(is_free_.size(), 0);
  std::vector<std::vector<Index>> all;
  for (const auto &[when, rows] : candidates_) {
    std::vector<Index> &own = all.emplace_back();
    for (const Index row : rows)
      if ((when == 1 || vertices.value(when, row, t, 0) != 0) &&
          std::exchange(is_taken[row], 1) == 0)
        own.push_back(row);
  }
  return all;
}

bool Constraints::hold_at(double t) const
{
  return std::ranges::none_of(candidates_,
                              [](const Candidate &each) { return each.when.uses(var::t); }) ||
         std::ranges::equal(rows_at(t), values_, {}, {}, &PrescribedValue::rows);
}

std::vector<double> Constraints::switches() const
{
  const PointSet &vertices = placement_.space().vertices();
  std::vector<Expression> conditions;
  for (const auto &[when, rows] : candidates_) {
    if (!when.uses(var::t))
      continue;
    for (const Index row : rows) {
      Expression own = when;
      for (unsigned d = var::x; d <= var::z; ++d)
        own = own.with(d, vertices.coordinate(row, d));
      if (conditions.empty() || conditions.back() != own)
        conditions.push_back(std::move(own));
    }
  }
  return switch_times(conditions, var::t, placement_.times().low, placement_.times().high);
}

void check_prescribed_values(Placement &placement)
{
  constexpr double notable_error = 0.3; // of its integral over the faces
  for (const BoundarySettings *condition : placement.conditions()) {
    if (!condition->value)
      continue;
    const Footprint footprint = placement.footprint(*condition);
    DataLumper sampled = placement.lumper(*condition->value, footprint);
    const double t = sampled.integrates() ? placement.times().centre() : 0;
    if (sampled.sampling_error(t, sampled.samples(t), notable_error) >= notable_error)
      placement.notices().give(condition->value->place.name +
                               " changes between the vertices, and holds only at them. The mesh "
                               "cannot resolve its shape, so refine it there.");
  }
}

} // namespace mrock
