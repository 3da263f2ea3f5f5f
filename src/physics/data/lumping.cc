#include "physics/data/lumping.h"

#include "base/text.h"
#include "formulas/separation.h"
#include "physics/data/initial_file.h"

namespace mrock {
namespace {

/// Calls work(entry, has_label) for each distinct entry of a list by label.
template <typename Entry, typename Work>
void for_each_distinct(const std::vector<Entry> &entries, const Work &work)
{
  for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
    if (std::find(entries.begin(), entry, *entry) != entry)
      continue;
    std::vector<bool> has_label;
    has_label.reserve(entries.size());
    for (const Entry &other : entries)
      has_label.push_back(other == *entry);
    work(*entry, has_label);
  }
}

} // namespace

LumpedData::LumpedData(const Domain &domain, const Assembler &assembler,
                       const DiffusionSettings &settings, const Assignments &assignments,
                       const Range &run)
    : vertices(domain.points(domain.owned)), footprints(domain, assembler, assignments, run),
      inverse_mass(domain.owned, 1.0), integrates_(assignments.quadrature != Quadrature::vertices)
{
  place_in_cells(assignments);
  for (const BoundarySettings &condition : settings.boundaries)
    if (&condition != assignments.other_boundaries)
      place_on_faces(condition);
  if (assignments.other_boundaries != nullptr)
    place_on_faces(*assignments.other_boundaries);
  if (settings.is_one_of_several)
    split_off_rates(!settings.switches_others);
  std::erase_if(sources,
                [](const PlacedFormula &source) { return source.formula.expression == 0; });

  InitialField field = read_initial_field(settings, domain, assignments, run.low);
  lump_bodies(*this, field, run.low);
  throw_if_any(domain.processes, report.fault);
  join_bodies();
  for (const Body &body : bodies)
    if (const auto &[melting, place] = *body.substance.melting_range;
        melting != 0 && std::ranges::all_of(bodies, [&](const Body &other) {
          return other.substance.melting_range != body.substance.melting_range ||
                 other.substance.latent_heat->expression == 0;
        }))
      report.notices.push_back(place.name + " has no effect without a Latent heat.");
  melted = std::move(field.liquid_fraction);
  initial_file_identity = field.identity;
  if (!field.notice.empty())
    report.notices.push_back(field.notice);
}

// A term in this species alone that jumps stays, since it may have to hold a row at its threshold.
// But another species with the same switch would not learn of the force that holds it.
void LumpedData::split_off_rates(bool may_hold)
{
  for (PlacedFormula &source : sources) {
    Expression &whole = source.formula.expression;
    if (may_hold && !whole.uses(var::first_species, var::last_species) &&
        whole.jumps_in(var::u, var::u))
      continue;
    if (const auto [data, rate] = data_and_rate(whole); rate != 0) {
      rates.push_back({{rate, source.formula.place}, source.footprint, source.condition});
      whole = data;
    }
  }
}

void LumpedData::place_in_cells(const Assignments &assignments)
{
  for_each_distinct(assignments.substance, [&](const Substance &substance, const auto &has_label) {
    if (Footprint footprint = footprints.of_cells(has_label); !footprint.is_empty())
      bodies.push_back({substance, std::move(footprint)});
  });
  for_each_distinct(assignments.source, [&](const Formula *source, const auto &has_label) {
    if (source->expression != 0)
      sources.push_back({*source, footprints.of_cells(has_label)});
  });
  for (const auto &[total, has_label] : assignments.powers)
    add_power(*total, footprints.of_cells(has_label), nullptr);
}

void LumpedData::place_on_faces(const BoundarySettings &condition)
{
  if (!condition.value && !condition.flux && !condition.power)
    return;
  Footprint footprint =
      footprints.of_faces([&](const auto &face) { return face.condition == &condition; });
  if (footprint.is_empty() && fold(condition.group.value) != "all")
    report.notices.push_back(condition.group.place.name +
                             " has no area, as on the axis, so its condition has no effect.");
  if (condition.flux)
    sources.push_back({*condition.flux, footprint, &condition});
  if (condition.power)
    add_power(*condition.power, footprint, &condition);
  if (!condition.value)
    return;
  check_sampling({*condition.value, footprint});
  std::erase_if(footprint.rows, // where two meet, the earlier one wins
                [&](Index row) { return std::exchange(inverse_mass[row], 0) == 0; });
  values.push_back({*condition.value, std::move(footprint.rows)});
}

void LumpedData::add_power(const Formula &total, Footprint footprint,
                           const BoundarySettings *condition)
{
  if (footprint.is_empty())
    throw total.place.error("there is no area or volume to spread it over\nFor heat at a point, or "
                            "on the axis, take a Point source or a thin Material.");
  const Expression density = Expression::apply("/", total.expression, footprint.measure());
  sources.push_back({{density, total.place}, std::move(footprint), condition});
}

// Where bodies meet, the initial value is their mean by mass.
void LumpedData::join_bodies()
{
  mass.assign(vertices.size(), 0.0);
  initial_values = mass;
  for (const Body &body : bodies)
    for (std::size_t i = 0; i < body.mass.size(); ++i) {
      const Index row = body.footprint.rows[i];
      const double own = body.initial_values[i];
      const bool is_first = mass[row] == 0;
      mass[row] += body.mass[i];
      initial_values[row] =
          is_first ? own : std::lerp(initial_values[row], own, body.mass[i] / mass[row]);
    }
  std::transform(inverse_mass.begin(), inverse_mass.end(), mass.begin(), inverse_mass.begin(),
                 std::divides());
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

DataLumper LumpedData::lumper(const Formula &formula, const Footprint &footprint)
{
  return {formula, footprint, vertices, integrates_ ? &report : nullptr};
}

void LumpedData::divide_by_mass(const Footprint &footprint, std::span<double> densities) const
{
  for (std::size_t i = 0; i < densities.size(); ++i)
    densities[i] = rate_of(footprint, i, densities[i]);
}

} // namespace mrock
