#include "physics/data/body.h"

#include "formulas/separation.h"
#include "model/tabulation.h"

namespace mrock {
namespace {

constexpr double least_density = std::numeric_limits<double>::min();

/// Throws at the first of these values that is not finite, or is below the least one.
void require_at_least(double least, const Formula &formula, const Placement &placement,
                      const Body &body, std::span<const double> values)
{
  const auto bad = std::find_if(values.begin(), values.end(), [&](double value) {
    return !(value >= least && std::isfinite(value));
  });
  std::string fault;
  if (bad != values.end())
    fault = placement.space()
                .vertices()
                .subset({body.footprint.rows[bad - values.begin()]})
                .fault(formula, not_positive(*bad), 0, 0, {&body.reference, 1});
  throw_if_any(body.footprint.processes, fault);
}

std::vector<double> times_measures(const Body &body, std::vector<double> densities)
{
  for (std::size_t i = 0; i < densities.size(); ++i)
    densities[i] *= body.footprint.measures[i];
  return densities;
}

void split_capacity(Placement &placement, Body &body)
{
  const Formula &capacity = *body.substance.capacity;
  if (!capacity.expression.uses(var::u))
    return;

  std::vector<double> sums(body.mass.size(), 0.0);
  for (const auto &[profile, rest] : separate(capacity.expression).products) {
    const double scale = rest.uses(var::x, var::z) ? 0 : value_for(rest, body.reference);
    std::vector<double> shares =
        placement.lumper({Expression::apply("*", profile, scale), capacity.place}, body.footprint)
            .values();
    if (body.footprint.processes.any(
            scale == 0 || std::ranges::any_of(shares, [](double share) { return !(share >= 0); })))
      throw capacity.place.error(
          "the position and u cannot be separated\nWrite it as a sum of positive products "
          "f(x) g(u), such as (x < 1)*(2 + u) + (x >= 1)*3, or give each part a Material.");
    std::transform(sums.begin(), sums.end(), shares.begin(), sums.begin(), std::plus());
    body.capacities.push_back(
        {{Expression::apply("/", rest, scale), capacity.place}, std::move(shares)});
  }
  for (Body::Capacity &term : body.capacities)
    std::transform(term.shares.begin(), term.shares.end(), sums.begin(), term.shares.begin(),
                   std::divides());
}

void lump_latent_heat(Placement &placement, Body &body)
{
  const Formula &latent_heat = *body.substance.latent_heat;
  if (latent_heat.expression == 0)
    return;
  DataLumper lumper = placement.lumper(latent_heat, body.footprint);
  require_at_least(0, latent_heat, placement, body, lumper.samples(0));
  body.latent_heat = times_measures(body, lumper.values());
}

void check_melting_ranges(const std::vector<Body> &bodies, Notices &notices)
{
  for (const Body &body : bodies) {
    const Setting<Range> *melting = body.substance.melting_range;
    const bool is_used = std::ranges::any_of(bodies, [&](const Body &other) {
      return other.substance.melting_range == melting &&
             other.substance.latent_heat->expression != 0;
    });
    if (melting->value != 0 && !is_used)
      notices.give(melting->place.name + " has no effect without a Latent heat.");
  }
}

} // namespace

MassLumper::MassLumper(Placement &placement, const Body &body)
    : placement_(placement), body_(body),
      t_(placement.times().low), capacity_{body.substance.capacity->expression.with(var::u,
                                                                                    body.reference),
                                           body.substance.capacity->place},
      // The analyzer does not follow a returned object into a member.
      // NOLINTNEXTLINE(clang-analyzer-optin.cplusplus.UninitializedObject)
      lumper_(placement.lumper(capacity_, body.footprint))
{}

std::vector<double> MassLumper::mass_of(std::vector<double> densities) const
{
  require_at_least(least_density, *body_.substance.capacity, placement_, body_, densities);
  return times_measures(body_, std::move(densities));
}

std::vector<double> MassLumper::usual()
{
  require_at_least(least_density, *body_.substance.capacity, placement_, body_,
                   lumper_.samples(t_));
  return mass_of(lumper_.values(t_));
}

std::vector<double> MassLumper::by_means()
{
  return mass_of(lumper_.means(t_, lumper_.samples(t_)).values);
}

std::vector<Body> find_bodies(const Placement &placement)
{
  std::vector<Body> bodies;
  for_each_distinct(
      placement.assignments().substance, [&](const Substance &substance, const auto &has_label) {
        if (Footprint footprint = placement.footprint(has_label); !footprint.is_empty())
          bodies.push_back({substance, std::move(footprint)});
      });
  return bodies;
}

std::vector<Body> lump_bodies(Placement &placement, const SpeciesCalibration &calibration)
{
  std::vector<Body> bodies = find_bodies(placement);
  for (Body &body : bodies) {
    const SpeciesCalibration::Mass &rule = calibration.mass_of(body.substance);
    body.reference = rule.reference;
    MassLumper lumper(placement, body);
    body.mass = lumper.usual();
    if (rule.share_of_means > 0) {
      const std::vector<double> by_means = lumper.by_means();
      for (std::size_t i = 0; i < by_means.size(); ++i)
        body.mass[i] = blend(body.mass[i], by_means[i], rule.share_of_means);
    }
    split_capacity(placement, body);
    lump_latent_heat(placement, body);
  }
  if (!placement.species().has_changing_cells)
    check_melting_ranges(bodies, placement.notices());
  return bodies;
}

} // namespace mrock
