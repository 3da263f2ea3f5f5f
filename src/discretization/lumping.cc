#include "discretization/lumping.h"

#include "discretization/footprints.h"

#include <numeric>

namespace mrock {
namespace {

void throw_if_any(const Processes &processes, const std::string &local_fault)
{
  if (const std::string fault = processes.first_text(local_fault); !fault.empty())
    throw InputError({}, fault);
}

void add_to(std::vector<double> &sums, const Footprint &footprint,
            std::span<const double> densities)
{
  for (std::size_t i = 0; i < densities.size(); ++i)
    sums[footprint.rows[i]] += footprint.measures[i] * densities[i];
}

/// A message on the first of these values that is not positive. Empty if there is none.
std::string first_not_positive(const PlacedFormula &capacity, const PointSet &vertices,
                               std::span<const double> values)
{
  for (std::size_t i = 0; i < values.size(); ++i)
    if (!(values[i] > 0 && std::isfinite(values[i])))
      return vertices.fault(capacity.formula, not_positive(values[i]), capacity.footprint.rows[i],
                            0, {});
  return {};
}

} // namespace

template <int dim>
LumpedData::LumpedData(const Domain<dim> &domain, const Assembler &assembler,
                       const Assignments &assignments, const Formula &initial_value,
                       const Range &run)
    : vertices(PointSet::of<dim>(domain.owned, [&](Index i) { return domain.mesh.points[i]; })),
      inverse_mass(domain.owned, 1.0), integrates_(assignments.quadrature != Quadrature::vertices)
{
  auto in_cells =
      place_in_cells(domain, assembler, {assignments.capacity, assignments.source}, run);
  sources = std::move(in_cells[1]);
  for (auto &[condition, footprint] : place_on_faces(domain, assembler, assignments, run))
    if (condition->flux) {
      sources.push_back({*condition->flux, std::move(footprint)});
    } else { // where two meet, the earlier one wins
      check_sampling({*condition->value, footprint});
      std::erase_if(footprint.rows,
                    [&](Index row) { return std::exchange(inverse_mass[row], 0) == 0; });
      values.push_back({*condition->value, std::move(footprint.rows)});
    }
  std::erase_if(sources,
                [](const PlacedFormula &source) { return source.formula.expression == 0; });

  initial_values = vertices.values(initial_value.expression, run.low);
  std::string fault;
  for (Index i = 0; i < domain.owned && fault.empty(); ++i)
    if (!std::isfinite(initial_values[i]) && inverse_mass[i] > 0)
      fault = vertices.subset({i}).find_fault(initial_value, run.low);
  throw_if_any(domain.processes, fault);

  lump_heat(in_cells[0], initial_value, run.low);
  throw_if_any(domain.processes, report.fault);
  for (Index i = 0; i < domain.owned; ++i)
    inverse_mass[i] /= mass[i];
}

void LumpedData::check_sampling(const PlacedFormula &value)
{
  constexpr double notable_error = 0.3;
  DataLumper sampled = lumper(value, value.formula.expression);
  const double t = sampled.integrates() ? value.footprint.box[var::t].centre() : 0;
  if (sampled.sampling_error(t, sampled.samples(t), notable_error) >= notable_error)
    report.notices.push_back(value.formula.place.name +
                             " changes between the vertices, and holds only at them. The mesh "
                             "cannot resolve its shape, so refine it there.");
}

std::vector<double> LumpedData::active_mass() const
{
  std::vector<double> active = mass;
  for (std::size_t i = 0; i < active.size(); ++i)
    active[i] *= inverse_mass[i] > 0 ? 1 : 0;
  return active;
}

DataLumper LumpedData::lumper(const PlacedFormula &whole, Expression part)
{
  return {{std::move(part), whole.formula.place},
          whole.footprint,
          vertices,
          integrates_ ? &report : nullptr};
}

void LumpedData::divide_by_mass(const Footprint &footprint, std::span<double> densities) const
{
  for (std::size_t i = 0; i < densities.size(); ++i) {
    const double weight = footprint.measures[i] * inverse_mass[footprint.rows[i]];
    densities[i] = weight > 0 ? weight * densities[i] : 0; // data may be singular on the boundary
  }
}

// The heat is c u, so the initial values are lumped with the capacity as their weight. They count
// from their mean, so that an offset does not hide their features.
void LumpedData::lump_heat(const std::vector<PlacedFormula> &capacities,
                           const Formula &initial_value, double t)
{
  const Processes &processes = capacities.front().footprint.processes;
  std::vector<DataLumper> lumpers;
  const auto lump_mass = [&](const auto &densities_of) {
    mass.assign(vertices.size(), 0.0);
    for (std::size_t k = 0; k < capacities.size(); ++k) {
      const std::vector<double> densities = densities_of(lumpers[k]);
      throw_if_any(processes, first_not_positive(capacities[k], vertices, densities));
      add_to(mass, capacities[k].footprint, densities);
    }
  };
  for (const PlacedFormula &capacity : capacities) {
    lumpers.push_back(lumper(capacity, capacity.formula.expression));
    throw_if_any(processes, first_not_positive(capacity, vertices, lumpers.back().samples(t)));
  }
  lump_mass([&](DataLumper &capacity) { return capacity.values(t); });
  if (!integrates_ || !initial_value.expression.uses(var::x, var::z))
    return;

  const auto sum = [&](const auto &weight) {
    double local = 0;
    for (std::size_t i = 0; i < mass.size(); ++i)
      local += std::isfinite(initial_values[i]) ? mass[i] * weight(initial_values[i]) : 0;
    return processes.sum(local);
  };
  const double mean = sum(std::identity()) / sum([](double) { return 1; });
  const Expression excess = Expression::apply("-", initial_value.expression, mean);
  std::vector<DataLumper> heats;
  bool may_sample = true;
  for (const PlacedFormula &capacity : capacities) {
    DataLumper &heat = heats.emplace_back(
        Formula{Expression::apply("*", capacity.formula.expression, excess), initial_value.place},
        capacity.footprint, vertices, &report);
    may_sample &= heat.may_sample(t, heat.samples(t));
  }
  if (may_sample)
    return;

  std::vector<double> heat(mass.size(), 0.0);
  double need = 0;
  for (std::size_t k = 0; k < capacities.size(); ++k) {
    const DataLumper::Means means = heats[k].means(t, heats[k].samples(t));
    add_to(heat, capacities[k].footprint, means.values);
    need = processes.max(std::max(need, means.need));
  }
  if (need == 0)
    return;
  const std::vector<double> first_mass = mass;
  lump_mass([&](DataLumper &capacity) { return capacity.means(t, capacity.samples(t)).values; });
  for (std::size_t i = 0; i < mass.size() && need < 1; ++i) {
    heat[i] = std::lerp(first_mass[i] * (initial_values[i] - mean), heat[i], need);
    mass[i] = std::lerp(first_mass[i], mass[i], need);
  }

  // The errors of the two integrals must not take a value beyond those that the formula has.
  Encloser formula(initial_value.expression);
  Box box = capacities.front().footprint.box;
  for (const PlacedFormula &capacity : capacities)
    for (unsigned d = var::x; d <= var::z; ++d)
      box[d].include(capacity.footprint.box[d]);
  box[var::t] = t;
  const Range limits = formula.over(box).value;
  for (std::size_t i = 0; i < mass.size(); ++i) {
    const double value = std::clamp(mean + heat[i] / mass[i], limits.low, limits.high);
    if (!(std::abs(value - initial_values[i]) <= 1e-13 * (std::abs(mean) + std::abs(value))))
      initial_values[i] = value;
  }
}

template LumpedData::LumpedData(const Domain<2> &, const Assembler &, const Assignments &,
                                const Formula &, const Range &);
template LumpedData::LumpedData(const Domain<3> &, const Assembler &, const Assignments &,
                                const Formula &, const Range &);

} // namespace mrock
