#include "physics/data/body.h"

#include "formulas/solution_terms.h"
#include "model/tabulation.h"
#include "physics/data/lumping.h"

namespace mrock {
namespace {

/// Throws at the first of these values that is not finite, or is below the least one.
void require_at_least(double least, const Formula &formula, const LumpedData &data,
                      const Body &body, std::span<const double> values)
{
  const auto bad = std::find_if(values.begin(), values.end(), [&](double value) {
    return !(value >= least && std::isfinite(value));
  });
  std::string fault;
  if (bad != values.end())
    fault = data.vertices.subset({body.footprint.rows[bad - values.begin()]})
                .fault(formula, not_positive(*bad), 0, 0, {&body.reference, 1});
  throw_if_any(body.footprint.processes, fault);
}

std::vector<double> times_measures(const Body &body, std::vector<double> densities)
{
  for (std::size_t i = 0; i < densities.size(); ++i)
    densities[i] *= body.footprint.measures[i];
  return densities;
}

/// Lumps the mass and the initial values of a body. The heat is c u, so those values are lumped
/// with the capacity as their weight.
class BodyLumper {
public:
  BodyLumper(LumpedData &data, Body &body, const InitialField &field, double t)
      : data_(data), body_(body), t_(t), initial_(*body.substance.initial_value),
        is_from_file_(&initial_ == field.replaced)
  {
    sample_initial_values(field);
    capacity_ = {body.substance.capacity->expression.with(var::u, body.reference),
                 body.substance.capacity->place};
    capacity_lumper_.emplace(data.lumper(capacity_, body.footprint));
    set_mass(capacity_lumper_->samples(t));
    set_mass(capacity_lumper_->values(t));
  }

  /// The values count from a mean, so that an offset does not hide their features.
  [[nodiscard]] bool may_sample(double mean)
  {
    if (is_from_file_ || initial_.expression.is_random())
      return true;
    mean_ = mean;
    const Expression excess = Expression::apply("-", initial_.expression, mean);
    heat_lumper_.emplace(data_.lumper(
        {Expression::apply("*", capacity_.expression, excess), initial_.place}, body_.footprint));
    return heat_lumper_->may_sample(t_, heat_lumper_->samples(t_));
  }

  /// See DataLumper::Means.
  [[nodiscard]] double need_of_means()
  {
    if (heat_lumper_)
      heat_ = heat_lumper_->means(t_, heat_lumper_->samples(t_));
    return heat_.need;
  }

  void move_to_means(double need)
  {
    if (!heat_lumper_)
      return;
    const std::vector<double> first_mass = body_.mass;
    set_mass(capacity_lumper_->means(t_, capacity_lumper_->samples(t_)).values);
    std::vector<double> heat = times_measures(body_, heat_.values);

    // The errors of the two integrals must not take a value beyond those that the formula has.
    VariableBox box = body_.footprint.box;
    box[var::t] = t_;
    const Range limits = Encloser(initial_.expression).over(box).value;
    for (std::size_t i = 0; i < heat.size(); ++i) {
      double &u = body_.initial_values[i];
      if (need < 1) {
        heat[i] = std::lerp(first_mass[i] * (u - mean_), heat[i], need);
        body_.mass[i] = std::lerp(first_mass[i], body_.mass[i], need);
      }
      const double value = std::clamp(mean_ + heat[i] / body_.mass[i], limits.low, limits.high);
      if (!(std::abs(value - u) <= 1e-13 * (std::abs(mean_) + std::abs(value))))
        u = value;
    }
  }

private:
  void sample_initial_values(const InitialField &field)
  {
    const std::vector<Index> &rows = body_.footprint.rows;
    if (is_from_file_)
      gather(field.u, rows, body_.initial_values);
    else
      body_.initial_values =
          DataLumper(initial_, body_.footprint, data_.vertices, nullptr).samples(t_);
    std::string fault;
    Range values = Range::nothing();
    for (std::size_t i = 0; i < rows.size() && fault.empty(); ++i) {
      if (data_.inverse_mass[rows[i]] == 0)
        continue;
      values.include(body_.initial_values[i]);
      if (!std::isfinite(body_.initial_values[i]))
        fault = data_.vertices.subset({rows[i]}).find_fault(initial_, t_);
    }
    throw_if_any(body_.footprint.processes, fault);
    values = body_.footprint.processes.hull(values);
    body_.reference = std::isfinite(values.low) ? values.low : 0;
  }

  void set_mass(std::vector<double> densities)
  {
    require_at_least(std::numeric_limits<double>::min(), *body_.substance.capacity, data_, body_,
                     densities);
    body_.mass = times_measures(body_, std::move(densities));
  }

  LumpedData &data_;
  Body &body_;
  double t_;
  const Formula &initial_;
  bool is_from_file_;
  Formula capacity_; ///< at the reference
  double mean_ = 0;
  std::optional<DataLumper> capacity_lumper_, heat_lumper_;
  DataLumper::Means heat_;
};

void split_capacity(LumpedData &data, Body &body)
{
  const Formula &capacity = *body.substance.capacity;
  if (!capacity.expression.uses(var::u))
    return;
  std::vector<ProfileTimesRest> terms{{1, capacity.expression}};
  if (capacity.expression.uses(var::x, var::z))
    terms = split_off_profiles(capacity.expression);

  std::vector<double> sums(body.mass.size(), 0.0);
  for (const auto &[profile, rest] : terms) {
    const double scale = rest.uses(var::x, var::z) ? 0 : value_for(rest, body.reference);
    std::vector<double> shares =
        data.lumper({Expression::apply("*", profile, scale), capacity.place}, body.footprint)
            .values();
    if (body.footprint.processes.max(
            scale == 0 || std::ranges::any_of(shares, [](double share) { return !(share >= 0); })
                ? 1
                : 0) > 0)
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

void lump_latent_heat(LumpedData &data, Body &body)
{
  const Formula &latent_heat = *body.substance.latent_heat;
  if (latent_heat.expression == 0)
    return;
  DataLumper lumper = data.lumper(latent_heat, body.footprint);
  require_at_least(0, latent_heat, data, body, lumper.samples(0));
  body.latent_heat = times_measures(body, lumper.values());
}

} // namespace

void lump_bodies(LumpedData &data, const InitialField &field, double t)
{
  const Communicator &processes = data.bodies.front().footprint.processes;
  std::vector<BodyLumper> lumpers;
  lumpers.reserve(data.bodies.size());
  std::array<double, 2> sums{}; // of the heat and of the mass
  bool varies = false;
  for (Body &body : data.bodies) {
    lumpers.emplace_back(data, body, field, t);
    varies |= body.substance.initial_value->expression.uses(var::x, var::z);
    for (std::size_t i = 0; i < body.mass.size(); ++i)
      if (const double u = body.initial_values[i]; std::isfinite(u))
        sums = {sums[0] + body.mass[i] * u, sums[1] + body.mass[i]};
  }
  processes.sum(sums);

  bool may_sample = true;
  for (std::size_t k = 0; k < lumpers.size() && varies; ++k)
    may_sample &= lumpers[k].may_sample(sums[0] / sums[1]);
  double need = 0;
  for (std::size_t k = 0; k < lumpers.size() && !may_sample; ++k)
    need = processes.max(std::max(need, lumpers[k].need_of_means()));
  for (std::size_t k = 0; k < lumpers.size(); ++k) {
    if (need > 0)
      lumpers[k].move_to_means(need);
    split_capacity(data, data.bodies[k]);
    lump_latent_heat(data, data.bodies[k]);
  }
}

} // namespace mrock
