#include "physics/materials/solubility.h"

#include "physics/data/force_point.h"

namespace mrock {

namespace {

/// A value is meant for the faces of its own condition. If those lie in several phases, it is meant
/// for the one on whose face it is most nearly the same.
std::map<Index, Index> phases_of_prescribed_rows(const LumpedData &data)
{
  const Placement &placement = data.placement;
  const Domain &domain = data.domain();
  std::vector<const BoundarySettings *> holders(domain.owned, nullptr);
  auto value = data.constraints.values().begin();
  for (const BoundarySettings *condition : placement.conditions())
    if (condition->value)
      for (const Index row : value++->rows)
        holders[row] = condition;

  std::map<Index, std::pair<double, Index>> nearest;
  for (const Placement::PlacedFace &face : placement.faces())
    for (const Index row : std::span(face.vertices).first(domain.dim())) {
      if (row >= domain.owned || holders[row] == nullptr || holders[row] != face.condition)
        continue;
      const Expression &formula = face.condition->value->expression;
      const Element element = placement.space().element(face);
      const Point<3> centre = element.point_at(element.corner_shares());
      std::pair own(0.0, placement.phases()[domain.label(face.cell)]);
      for (const double t : {placement.times().low, placement.times().centre()})
        own.first +=
            std::abs(value_at(formula, centre, t) - data.vertices().value(formula, row, t, 0));
      auto &best = nearest.try_emplace(row, own).first->second;
      best = std::min(best, own);
    }
  std::map<Index, Index> phases;
  for (const auto &[row, best] : nearest)
    phases[row] = best.second;
  return phases;
}

/// Of each phase in its rows. A prescribed row has only one phase.
void weigh(const LumpedData &data, std::vector<std::map<Index, double>> &masses)
{
  const Placement &placement = data.placement;
  std::vector<std::pair<Index, const Formula *>> kinds;
  for (std::size_t label = 0; const Index phase : placement.phases())
    kinds.emplace_back(phase, placement.assignments().substance[label++].capacity);
  for_each_distinct(kinds, [&](const auto &kind, const std::vector<bool> &has_label) {
    const Footprint footprint = placement.footprint(has_label);
    const std::vector<double> capacities =
        data.vertices().subset(footprint.rows).values(kind.second->expression);
    for (std::size_t i = 0; i < footprint.rows.size(); ++i)
      masses[kind.first][footprint.rows[i]] += footprint.measures[i] * capacities[i];
  });

  for (const auto &[row, own] : phases_of_prescribed_rows(data))
    for (Index phase = 0; phase < masses.size(); ++phase)
      if (phase != own && masses[phase].contains(row))
        masses[phase][row] = 0;
}

} // namespace

double Solubility::Phase::share(Index row) const
{
  const auto found = std::ranges::lower_bound(rows, row);
  return found != rows.end() && *found == row ? shares[found - rows.begin()] : 0;
}

Solubility::Solubility(const LumpedData &data)
    : domain_(data.domain()), phases_(std::ranges::max(data.placement.phases()) + 1)
{
  for (std::size_t label = 0; const Index phase : data.placement.phases())
    phases_[phase].formula = data.placement.assignments().solubility[label++];
  std::vector<std::map<Index, double>> masses(phases_.size());
  weigh(data, masses);
  std::vector<double> totals(domain_.owned, 0.0);
  std::vector<int> counts(domain_.owned, 0);
  for (const std::map<Index, double> &own : masses)
    for (const auto &[row, mass] : own) {
      totals[row] += mass;
      if (++counts[row] == 2)
        shared_rows_.push_back(row);
    }
  std::ranges::sort(shared_rows_);
  for (std::size_t k = 0; Phase & phase : phases_) {
    for (const auto &[row, mass] : masses[k++]) {
      phase.rows.push_back(row);
      phase.shares.push_back(mass / totals[row]);
    }
    phase.compiled = phase.formula->expression;
    phase.points = data.vertices().subset(phase.rows);
  }
}

Solubility::Solubility(const Solubility &whole, const Domain &patch) : domain_(patch)
{
  const PointSet points = patch.points(patch.owned);
  for (const Phase &all : whole.phases_) {
    Phase &phase = phases_.emplace_back(Phase{all.formula, all.compiled});
    for (Index row = 0; row < patch.owned; ++row)
      if (const double share = all.share(patch.home_row(row)); share > 0) {
        phase.rows.push_back(row);
        phase.shares.push_back(share);
      }
    phase.points = points.subset(phase.rows);
  }
}

std::vector<double> Solubility::values(const Phase &phase, double t,
                                       std::span<const double> all) const
{
  // It does not depend on its own species, so any may stand for that.
  return values_at_rows(phase.compiled, phase.points, phase.rows,
                        {t, all.first(domain_.owned), all});
}

std::vector<double> Solubility::means(double t, std::span<const double> all) const
{
  std::vector<double> sums(domain_.owned, 0.0);
  for (const Phase &phase : phases_)
    for (std::size_t i = 0; const double value : values(phase, t, all)) {
      sums[phase.rows[i]] += phase.shares[i] * value;
      ++i;
    }
  return sums;
}

SidedField Solubility::sides(double t, std::span<const double> c, std::span<const double> all) const
{
  SidedField field(c);
  if (phases_.size() == 1)
    return field;
  const std::vector<double> mean = means(t, all);
  for (const Phase &phase : phases_) {
    std::vector<double> &side = field.by_phase.emplace_back(c.size(), NAN);
    for (std::size_t i = 0; const double value : values(phase, t, all)) {
      const Index row = phase.rows[i++];
      side[row] = c[row] * (value / mean[row]);
    }
  }
  return field;
}

std::string Solubility::find_fault(double t, std::span<const double> all) const
{
  for (const Phase &phase : phases_)
    for (std::size_t i = 0; const double value : values(phase, t, all)) {
      if (!(value > 0 && std::isfinite(value)))
        return phase.points.fault({0, phase.formula->place}, not_positive(value), i, t, {});
      ++i;
    }
  return {};
}

} // namespace mrock
