#include "physics/data/initial_values.h"

#include "base/value_range.h"
#include "formulas/enclosure.h"
#include "kernels/vectors.h"
#include "physics/data/body.h"
#include "physics/data/constraints.h"
#include "physics/data/initial_file.h"
#include <deque>

namespace mrock {

namespace {

/// The initial values of a body at the rows of its footprint. Sets its reference to their least.
std::vector<double> sample_initial_values(const Placement &placement,
                                          const Constraints &constraints, const InitialField &field,
                                          Body &body)
{
  const Formula &formula = *body.substance.initial_value;
  const PointSet &vertices = placement.space().vertices();
  const std::vector<Index> &rows = body.footprint.rows;
  const double t = placement.times().low;
  std::vector<double> u;
  if (&formula == field.replaced)
    gather(field.u, rows, u);
  else
    u = DataLumper(formula, body.footprint, vertices, nullptr).samples(t);

  std::string fault;
  Range values = Range::nothing();
  for (std::size_t i = 0; i < rows.size() && fault.empty(); ++i) {
    if (!constraints.is_free(rows[i]))
      continue;
    values.include(u[i]);
    if (!std::isfinite(u[i]))
      fault = vertices.subset({rows[i]}).find_fault(formula, t);
  }
  throw_if_any(body.footprint.processes, fault);
  values = body.footprint.processes.hull(values);
  body.reference = std::isfinite(values.low) ? values.low : 0;
  return u;
}

/// Replaces the sampled initial values of a body by means, as far as the mesh does not resolve
/// them. The heat is c u, so they are lumped with the capacity as their weight. Call the functions
/// in their order.
class InitialHeat {
public:
  InitialHeat(Placement &placement, Body &body, std::vector<double> &u, bool is_from_file)
      : placement_(placement), body_(body), u_(u), t_(placement.times().low),
        initial_(*body.substance.initial_value),
        has_means_(!is_from_file && !initial_.expression.is_pointwise()),
        mass_lumper_(placement, body)
  {
    body.mass = mass_lumper_.usual();
  }

  /// The values count from a mean, so that an offset does not hide their features.
  [[nodiscard]] bool may_sample(double mean)
  {
    if (!has_means_)
      return true;
    mean_ = mean;
    const Expression excess = Expression::apply("-", initial_.expression, mean);
    heat_lumper_.emplace(placement_.lumper(
        {Expression::apply("*", mass_lumper_.capacity().expression, excess), initial_.place},
        body_.footprint));
    return heat_lumper_->may_sample(t_, heat_lumper_->samples(t_));
  }

  /// See DataLumper::Means.
  [[nodiscard]] double need_of_means()
  {
    if (has_means_)
      heat_ = heat_lumper_->means(t_, heat_lumper_->samples(t_));
    return heat_.need;
  }

  /// Returns the share of the means in the mass.
  double move_to_means(double need)
  {
    if (!has_means_ || need == 0)
      return 0;
    const std::vector<double> by_means = mass_lumper_.by_means();

    // The errors of the two integrals must not take a value beyond those that the formula has.
    VariableBox box = body_.footprint.box;
    box[var::t] = t_;
    const Range limits = Encloser(initial_.expression).over(box).value;
    for (std::size_t i = 0; i < u_.size(); ++i) {
      double &mass = body_.mass[i];
      const double heat =
          blend(mass * (u_[i] - mean_), heat_.values[i] * body_.footprint.measures[i], need);
      mass = blend(mass, by_means[i], need);
      const double value = std::clamp(mean_ + heat / mass, limits.low, limits.high);
      const bool is_rounding =
          std::abs(value - u_[i]) <= 1e-13 * (std::abs(mean_) + std::abs(value));
      if (!is_rounding)
        u_[i] = value;
    }
    return need;
  }

private:
  Placement &placement_;
  Body &body_;
  std::vector<double> &u_;
  double t_;
  const Formula &initial_;
  bool has_means_;
  MassLumper mass_lumper_;
  double mean_ = 0;
  std::optional<DataLumper> heat_lumper_;
  DataLumper::Means heat_;
};

double mean_by_mass(const std::vector<Body> &bodies, const InitialValues &values)
{
  double heat = 0;
  double mass = 0;
  for (std::size_t k = 0; k < bodies.size(); ++k)
    for (std::size_t i = 0; i < bodies[k].mass.size(); ++i)
      if (const double u = values.by_body[k][i]; std::isfinite(u)) {
        heat += bodies[k].mass[i] * u;
        mass += bodies[k].mass[i];
      }
  const Communicator &processes = bodies.front().footprint.processes;
  return processes.sum(heat) / processes.sum(mass);
}

/// How far all bodies must go from their samples to means. They go alike, or heat would be lost
/// where they meet.
double need_of_means(std::deque<InitialHeat> &heats, const std::vector<Body> &bodies,
                     const InitialValues &values)
{
  const auto varies = [](const Body &body) {
    return body.substance.initial_value->expression.uses(var::x, var::z);
  };
  if (std::ranges::none_of(bodies, varies))
    return 0;
  const double mean = mean_by_mass(bodies, values);
  bool may_sample = true;
  for (InitialHeat &heat : heats)
    may_sample &= heat.may_sample(mean);
  if (may_sample)
    return 0;
  double need = 0;
  for (InitialHeat &heat : heats)
    need = std::max(need, heat.need_of_means());
  return bodies.front().footprint.processes.max(need);
}

std::vector<double> joined_by_mass(const std::vector<Body> &bodies, const InitialValues &values)
{
  std::vector<double> mass(bodies.front().footprint.owned, 0.0);
  std::vector<double> u = mass;
  for (std::size_t k = 0; const Body &body : bodies) {
    for (std::size_t i = 0; i < body.mass.size(); ++i) {
      const Index row = body.footprint.rows[i];
      const double own = values.by_body[k][i];
      const bool is_first = mass[row] == 0;
      mass[row] += body.mass[i];
      u[row] = is_first ? own : std::lerp(u[row], own, body.mass[i] / mass[row]);
    }
    ++k;
  }
  return u;
}

std::map<const TensorFormula *, double>
lowest_values(const Placement &placement, const Constraints &constraints, std::span<const double> u)
{
  const Assignments &assignments = placement.assignments();
  if (!assignments.conductivity_uses(var::u, var::u))
    return {};
  const Domain &domain = placement.space().domain();
  std::map<const TensorFormula *, double> lowest;
  for (const TensorFormula *formula : assignments.conductions())
    lowest[formula] = HUGE_VAL;
  for (Index c = 0, cells = domain.cells(), count = domain.conductors(); c < count; ++c) {
    double &own = lowest[assignments.conduction(domain.label(c), c < cells)];
    for (const Index row : domain.corners(c))
      if (row < domain.owned && constraints.is_free(row))
        own = std::min(own, u[row]);
  }
  for (const TensorFormula *formula : assignments.conductions())
    lowest[formula] = domain.processes.min(lowest[formula]);
  return lowest;
}

void add_species(Placement &placement, Start &start)
{
  const Communicator &processes = placement.space().domain().processes;
  const Constraints constraints(placement);
  check_prescribed_values(placement);
  InitialField field = read_initial_field(placement);
  InitialValues values{.melted = std::move(field.liquid_fraction), .file_identity = field.identity};

  std::vector<Body> bodies = find_bodies(placement);
  values.by_body.reserve(bodies.size());
  std::deque<InitialHeat> heats;
  for (Body &body : bodies) {
    values.by_body.push_back(sample_initial_values(placement, constraints, field, body));
    heats.emplace_back(placement, body, values.by_body.back(),
                       body.substance.initial_value == field.replaced);
  }

  SpeciesCalibration calibration;
  const double need = need_of_means(heats, bodies, values);
  for (std::size_t k = 0; k < bodies.size(); ++k)
    calibration.masses.push_back(
        {bodies[k].substance, bodies[k].reference, heats[k].move_to_means(need)});
  throw_if_any(processes, placement.quadrature_fault());

  values.u = joined_by_mass(bodies, values);
  calibration.initial_values = processes.hull(finite_range_of(values.u));
  calibration.lowest_values = lowest_values(placement, constraints, values.u);
  start.values.push_back(std::move(values));
  start.calibration.push_back(std::move(calibration));
}

} // namespace

Start evaluate_initial_values(const Setup &setup)
{
  Start start;
  for (const Species &species : setup.model.species) {
    Placement placement(setup, species);
    add_species(placement, start);
  }
  return start;
}

} // namespace mrock
