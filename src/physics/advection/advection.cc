#include "physics/advection/advection.h"

#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

/// Each label whose cells move, with their body.
std::vector<std::pair<Label, const Body *>> moving_labels(const Assignments &assignments,
                                                          const LumpedData &data)
{
  std::vector<std::pair<Label, const Body *>> moving;
  for (std::size_t label = 0; label < assignments.velocity.size(); ++label)
    for (const Body &body : data.bodies)
      if (body.substance == assignments.substance[label] &&
          !assignments.velocity[label]->value.empty())
        moving.emplace_back(label, &body);
  return moving;
}

} // namespace

bool Advection::is_needed(const Assignments &assignments, const LumpedData &data)
{
  return !moving_labels(assignments, data).empty();
}

Advection::Advection(const TermSources &from, const Assignments &assignments, Diffusion &diffusion)
    : domain_(from.domain), data_(from.data), diffusion_(diffusion), enthalpy_(from.enthalpy),
      place_(assignments.velocity[moving_labels(assignments, data_).front().first]->place),
      fluxes_(domain_, assignments, data_), limiter_(domain_, fluxes_, data_), heats_(domain_.owned)
{
  if (enthalpy_.is_state())
    choose_carried_heat(assignments);
  const Range run = data_.placement.times();
  const double t = run.low + 0.382 * run.width(); // the flow may rest at round times
  fluxes_.begin_step(t, t);
  conserves_ = !fluxes_.follows_the_solution() && check_divergence(t);
}

void Advection::choose_carried_heat(const Assignments &assignments)
{
  const auto moving = moving_labels(assignments, data_);
  const Body &body = *moving.front().second;
  const bool has_one_law =
      std::ranges::all_of(moving, [&](const auto &each) { return each.second == &body; }) &&
      !body.substance.capacity->expression.uses(var::x, var::z) &&
      !body.substance.latent_heat->expression.uses(var::x, var::z);
  if (!has_one_law)
    throw place_.error("with a latent heat or a capacity in u, only one material may move, and "
                       "neither of those may depend on the position in it");
  law_ = enthalpy_.law_of(body);
}

bool Advection::check_divergence(double t)
{
  constexpr double notable_share = 1e-4;
  const std::span<const double> fluxes = fluxes_.at(t);
  const VertexGraph &graph = fluxes_.graph();
  std::vector<double> net(domain_.vertices(), 0.0);
  for (std::size_t p = graph.starts[domain_.owned];
       const EdgeFluxes::Outlet &outlet : fluxes_.outlets())
    net[outlet.row] += fluxes[p++];
  std::array<double, 2> sums{}; // of what the rows make, and of what they pass on
  for (Index row = 0; row < domain_.owned; ++row) {
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p) {
      net[row] += fluxes[p];
      sums[1] += std::abs(fluxes[p]);
    }
    sums[0] += std::abs(net[row]);
  }
  domain_.processes.sum(sums);
  if (!(sums[0] > notable_share * sums[1]))
    return true;
  if (std::ranges::any_of(data_.placement.assignments().contact,
                          [](const TensorFormula *h) { return h != nullptr; }))
    data_.notices().give(
        place_.name + " crosses a contact, or has a divergence, so the total is not conserved. No "
                      "flow passes a contact: only its conductance joins the two sides.");
  else if (data_.sources.rates.empty()) // such a source may be the remedy
    data_.notices().give(
        place_.name +
        ", times the capacity, has a divergence. The term is c v . grad u, so the total "
        "is not conserved. For a density, add -u div(v) to the Source.");
  return false;
}

// Along the flow, diffusion gives the second moment of its weights, and upwinding that of |F| / 2.
void Advection::balance_row(Index row, std::span<const double> fluxes, const EdgeWeights &diffusion,
                            double slope, Balance &balance) const
{
  const VertexGraph &graph = fluxes_.graph();
  const double inverse_mass = data_.mass.inverse()[row];
  Point<3> velocity{};
  double passed = 0;
  for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p) {
    velocity = velocity + inverse_mass * fluxes[p] / 2 * fluxes_.edge(p);
    passed += inverse_mass * std::abs(fluxes[p]);
  }
  double physical = 0;
  double upwind = 0;
  for (std::size_t p = graph.starts[row], q = diffusion.starts[row]; p < graph.starts[row + 1];
       ++p) {
    const double moment = std::pow(dot(fluxes_.edge(p), velocity), 2);
    upwind += inverse_mass * std::abs(fluxes[p]) / 2 * moment;
    if (q < diffusion.starts[row + 1] && diffusion.columns[q] == graph.neighbours[p])
      physical += slope * diffusion.weights[q++] * moment;
  }
  balance.is_finite &= std::isfinite(passed);
  balance.renewals[row] = passed / 2;
  if (!(upwind > 0))
    return;
  const double share = balance.central_shares[row] = std::clamp(physical / upwind - 1, 0.0, 1.0);
  const double drift = 2 * std::pow(dot(velocity, velocity), 2) / std::max(physical, upwind);
  balance.radius = std::max(balance.radius, (1 - share) * passed);
  balance.drift = std::max(balance.drift, (1.5 - share / 2) * drift);
  balance.upwind_share = std::max(balance.upwind_share, 1 - share);
}

void Advection::balance(const ForcePoint &point)
{
  if (!diffusion_edges_ || !has_constant_balance())
    balance_ = balance_at(point);
  if (fluxes_.follows_the_solution())
    check_divergence(point.t);
}

Advection::Balance Advection::balance_at(const ForcePoint &point)
{
  if (!diffusion_edges_ || !diffusion_.is_constant()) {
    diffusion_.freeze(point.t, point.u, Freezing::for_stages);
    diffusion_edges_ = diffusion_.frozen_edges();
  }
  fluxes_.follow(point);
  const std::span<const double> fluxes = fluxes_.at(point.t);
  Balance balance{std::vector(domain_.owned, 1.0), std::vector(domain_.owned, 0.0)};
  for (Index row = 0; row < domain_.owned; ++row)
    balance_row(row, fluxes, *diffusion_edges_, law_ ? 1 / law_->capacity(point.u[row]) : 1,
                balance);
  std::array largest{balance.is_finite ? balance.radius : HUGE_VAL, balance.drift,
                     balance.upwind_share};
  domain_.processes.max(largest);
  std::tie(balance.radius, balance.drift, balance.upwind_share) = std::tuple_cat(largest);
  domain_.exchange.extend(std::vector(balance.central_shares), balance.central_shares);
  return balance;
}

void Advection::find_heats(const ForcePoint &point)
{
  fluxes_.follow(point);
  if (law_)
    for (Index row = 0; row < domain_.owned; ++row) {
      const bool may_be_melting = enthalpy_.is_state(row) && !law_->latent.empty();
      heats_[row] = law_->heat(
          point.u[row],
          may_be_melting ? enthalpy_.liquid_fraction(row, point.state[row], point.u[row]) : 0);
    }
  domain_.exchange.extend(law_ ? heats_ : point.u, carried_);
  const bool is_central = balance_.upwind_share == 0;
  if (!is_central)
    limiter_.set_values(carried_);

  const std::span<const double> fluxes = fluxes_.at(point.t);
  const VertexGraph &graph = fluxes_.graph();
  for (Index i = 0; i < domain_.owned; ++i) {
    double loss = 0;
    for (std::size_t p = graph.starts[i]; p < graph.starts[i + 1]; ++p) {
      const Index j = graph.neighbours[p];
      const double rise = carried_[j] - carried_[i];
      double to_middle = rise / 2;
      if (!is_central) {
        const double limited = fluxes[p] > 0
                                   ? limiter_.half_rise(i, fluxes_.edge(p), rise)
                                   : rise + limiter_.half_rise(j, -1 * fluxes_.edge(p), -rise);
        to_middle = limited + std::min(balance_.central_shares[i], balance_.central_shares[j]) *
                                  (to_middle - limited);
      }
      loss += fluxes[p] * to_middle;
    }
    heats_[i] = -loss;
  }
}

double Advection::add_to(const ForcePoint &point, const Stage &stage)
{
  find_heats(point);
  return interleaved_sum(domain_.owned, [&](std::size_t i) {
    const double heat = data_.constraints.is_free(i) ? heats_[i] : 0;
    stage.next[i] += stage.step * data_.mass.inverse()[i] * heat;
    return heat;
  });
}

// It follows from the point alone, and not from the balance of the step.
EdgeWeights Advection::jacobian(const ForcePoint &point)
{
  const std::vector<double> shares =
      (has_constant_balance() ? balance_ : balance_at(point)).central_shares;
  const std::span<const double> fluxes = fluxes_.at(point.t);
  const VertexGraph &graph = fluxes_.graph();
  EdgeWeights weights;
  for (Index i = 0; i < domain_.owned; ++i) {
    const double scale = data_.mass.inverse()[i];
    for (std::size_t p = graph.starts[i]; p < graph.starts[i + 1] && scale > 0; ++p) {
      const double share = std::min(shares[i], shares[graph.neighbours[p]]) / 2;
      weights.add(graph.neighbours[p], -scale * fluxes[p] * (fluxes[p] > 0 ? share : 1 - share));
    }
    weights.end_row();
  }
  return weights;
}

void Advection::prepare_report(const ForcePoint &point)
{
  find_heats(point);
  const std::span<const double> fluxes = fluxes_.at(point.t);
  inflows_.assign(domain_.boundaries().sets.size(), 0.0);
  for (std::size_t p = fluxes_.graph().starts[domain_.owned];
       const auto &[row, label] : fluxes_.outlets()) {
    inflows_[label] -= row < domain_.owned ? fluxes[p] * carried_[row] : 0;
    ++p;
  }
}

void Advection::add_heat(const ForcePoint & /*point*/, const HeatQuery &query) const
{
  for (std::size_t k = 0; k < query.rows.size() && query.concerns(nullptr); ++k)
    query.heat[k] += heats_[query.rows[k]];
}

std::string Advection::find_fault(double /*t*/) const
{
  return balance_.is_finite ? "" : place_.error("it is NaN or infinite in some cells").what();
}

} // namespace mrock
