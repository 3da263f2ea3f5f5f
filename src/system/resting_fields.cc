#include "system/resting_fields.h"

#include "base/value_range.h"
#include "integrators/integrator.h"
#include "integrators/numerics/anderson.h"
#include "integrators/numerics/dense_factors.h"
#include "integrators/numerics/norms.h"
#include "kernels/vectors.h"
#include "model/settings.h"
#include "solvers/connected_parts.h"

#include <fmt/format.h>

namespace mrock {

namespace {

/// Of the tolerance of the steps. The search for a steady state needs a force without noise.
constexpr double share_of_the_tolerance = 1e-2;
constexpr double tolerance_of_a_steady_state = 1e-10;

/// A step this many times the typical time of a row leaves no trace of the stand-in capacity.
constexpr double endless = 1e30;

constexpr int most_iterations = 60;
constexpr double slow_rate = 0.3; ///< which asks for a new Jacobian

IntegratorSettings as_steady(IntegratorSettings time)
{
  time.method = Method::steady;
  time.precision = Precision::automatic;
  return time;
}

bool depends_on_others(const Equation &equation, const std::deque<Equation> &all)
{
  for (const Expression &formula : driving_data(equation.species())) {
    if (formula.uses(var::t) || uses_gradients(formula))
      return true;
    for (std::size_t k = 0; k < all.size(); ++k)
      if (!all[k].species().is_at_rest && formula.uses(var::first_species + k))
        return true;
  }
  return false;
}

} // namespace

RestingFields::RestingFields(Operators &at_rest, const SolverOptions &options,
                             const IntegratorSettings &time)
    : operators_(at_rest), system_(at_rest, options, as_steady(time)),
      tolerance_(time.method == Method::steady
                     ? tolerance_of_a_steady_state
                     : std::clamp(share_of_the_tolerance * time.relative_tolerance,
                                  tolerance_of_a_steady_state, 1e-6))
{
  for (std::size_t c = 0; const Equation &equation : at_rest.equations()) {
    if (equation.species().is_at_rest) {
      species_.push_back(c);
      change_ |= depends_on_others(equation, at_rest.equations());
      find_electrodes(c);
      require_fixed(c, equation.data().placement.now());
    }
    ++c;
  }
}

void RestingFields::find_electrodes(std::size_t species)
{
  const Equation &equation = operators_.equations()[species];
  auto value = equation.data().constraints.values().begin();
  for (const BoundarySettings *condition : equation.data().placement.conditions()) {
    if (condition->total_flux && operators_.domain().processes.any(!value->rows.empty())) {
      electrodes_.push_back({species, condition, value->rows});
      flows_.try_emplace(species, operators_.domain(), equation);
    }
    value += condition->value ? 1 : 0;
  }
  for (Electrode &electrode : electrodes_)
    electrode.conductances.resize(electrodes_.size());
}

void RestingFields::require_fixed(std::size_t species, double t) const
{
  const Domain &domain = operators_.domain();
  const Equation &equation = operators_.equations()[species];
  static constexpr std::array conducts{0.0, 1.0};
  const auto k = [&](Index c) {
    const TensorFormula &own =
        *equation.assignments().conduction(domain.label(c), c < domain.cells());
    return std::span(conducts).subspan(own.value == std::vector<Expression>{0} ? 0 : 1, 1);
  };
  const std::vector ones(domain.owned, 1.0);
  const ConnectedParts bodies(assemble_edges(*make_assembler(Assembly::direct, domain), k, ones),
                              ones, domain.processes, domain.exchange);

  RowFlags is_fixed = operators_.exchanging_rows(species, t);
  for (Index row = 0; row < domain.owned; ++row)
    is_fixed[row] |= equation.data().constraints.is_free(row) ? 0 : 1;
  std::vector<std::vector<double>> touched; // by each electrode
  for (const Electrode &electrode : electrodes_)
    if (electrode.species == species) {
      for (const Index row : electrode.rows)
        is_fixed[row] = 0;
      touched.push_back(bodies.sums(
          [&](Index row) { return std::ranges::binary_search(electrode.rows, row) ? 1 : 0; }));
    }
  std::vector<double> fixings = bodies.sums([&](Index row) { return is_fixed[row]; });
  for (std::size_t round = 0; round < touched.size(); ++round)
    for (const std::vector<double> &own : touched)
      if (std::transform_reduce(own.begin(), own.end(), fixings.begin(), 0.0) > 0)
        std::ranges::transform(fixings, own, fixings.begin(), std::plus());

  // A vertex in an insulator is a body of its own, and keeps its value.
  const std::vector<double> sizes = bodies.sums([](Index) { return 1; });
  std::string fault;
  for (Index row = 0; row < domain.owned && fault.empty(); ++row)
    if (fixings[bodies.of(row)] == 0 && sizes[bodies.of(row)] > 1)
      fault =
          equation.species()
              .equation.capacity->place
              .error(fmt::format("it is 0, and nothing fixes {0} in the body at {1}\nGive one of "
                                 "its boundaries a Value {0}, as a ground.",
                                 equation.species().name, equation.data().vertices().text(row, 6)))
              .what();
  throw_if_any(domain.processes, fault);
}

void RestingFields::start(double t, std::span<double> state)
{
  std::vector<double> unused(state.begin(), state.end());
  system_.start(unused);
  settle(t, state);
  if (!failure_.empty())
    throw InputError({}, failure_);
}

void RestingFields::restart(double t, std::span<const double> state)
{
  system_.restart(t, state);
  is_settled_ = has_responses_ = false;
}

std::string RestingFields::diagnose(double t, std::span<const double> state)
{
  const std::string fault = system_.diagnose(t, state);
  return fault.empty() ? failure_ : fault;
}

void RestingFields::clear(std::span<double> values) const
{
  for (const std::size_t c : species_)
    std::ranges::fill(operators_.part(values, c), 0);
}

void RestingFields::begin(double t, std::span<double> state)
{
  std::vector<double> levels;
  for (const Electrode &electrode : electrodes_)
    levels.push_back(range_of(operators_.part(state, electrode.species), electrode.rows).high);
  operators_.domain().processes.max(levels);
  system_.begin_step(t, t, state);
  for (std::size_t e = 0; e < levels.size(); ++e)
    for (const Index row : electrodes_[e].rows)
      operators_.part(state, electrodes_[e].species)[row] = levels[e];
}

std::vector<double> RestingFields::update_at(double t, std::span<const double> state)
{
  constexpr double reduction = 1e-4;
  const double a = endless / system_.radii().typical_bound();
  std::vector<double> update(state.size());
  system_.stage(t, Stage::evaluation(state, update));
  for (double &rate : update)
    rate *= a;
  system_.solve_whole({a, a, reduction}, update);
  return update;
}

std::vector<double> RestingFields::inflows(double t, std::span<const double> state,
                                           std::span<const double> change)
{
  std::vector<double> moved(state.size());
  std::ranges::transform(state, change, moved.begin(), std::plus());
  operators_.prepare_report(t, moved);
  std::map<std::size_t, std::vector<double>> by_label;
  for (auto &[c, flows] : flows_)
    by_label[c] = flows.by_label(operators_.point(c, t, operators_.solution(moved), moved));

  std::vector<double> all;
  for (const Electrode &electrode : electrodes_) {
    const Assignments &assignments = operators_.equations()[electrode.species].assignments();
    double &sum = all.emplace_back();
    for (std::size_t label = 0; const BoundarySettings *own : assignments.boundary) {
      sum += (own != nullptr ? own : assignments.other_boundaries) == electrode.condition
                 ? by_label[electrode.species][label]
                 : 0;
      ++label;
    }
  }
  return all;
}

void RestingFields::find_responses(double t, std::span<const double> state,
                                   std::span<const double> update)
{
  const std::vector<double> before = inflows(t, state, update);
  for (Electrode &electrode : electrodes_) {
    const double size = operators_.domain().processes.max(
        largest_magnitude(operators_.part(state, electrode.species)));
    const double rise = 1e-3 * (size > 0 ? size : 1);
    const auto raise = [&](std::span<double> values) {
      for (const Index row : electrode.rows)
        operators_.part(values, electrode.species)[row] += rise;
    };
    std::vector<double> raised(state.begin(), state.end());
    raise(raised);
    electrode.response = update_at(t, raised);
    raise(electrode.response);
    const auto slope = [&](double after, double own) { return (after - own) / rise; };
    std::ranges::transform(inflows(t, state, electrode.response), before,
                           electrode.conductances.begin(), slope);
    std::ranges::transform(electrode.response, update, electrode.response.begin(), slope);
  }
  has_responses_ = true;
}

void RestingFields::balance_electrodes(double t, std::span<const double> state,
                                       std::span<double> update)
{
  if (!has_responses_)
    find_responses(t, state, update);
  std::vector<double> rises = inflows(t, state, update);
  std::vector<std::vector<double>> matrix(electrodes_.size());
  for (std::size_t e = 0; e < electrodes_.size(); ++e) {
    rises[e] =
        value_at(electrodes_[e].condition->total_flux->expression, std::array{0.0}, t) - rises[e];
    for (const Electrode &other : electrodes_)
      matrix[e].push_back(other.conductances[e]);
  }
  DenseFactors(std::move(matrix)).solve(rises);
  for (std::size_t e = 0; e < electrodes_.size(); ++e)
    for (std::size_t i = 0; i < update.size(); ++i)
      update[i] += rises[e] * electrodes_[e].response[i];
}

bool RestingFields::iterate(double t, std::span<double> state)
{
  const Communicator &processes = operators_.domain().processes;
  std::vector<double> scales(operators_.equations().size(), 0.0);
  std::vector<double> weights(state.size(), 0.0);
  Anderson anderson(system_);
  double rate = 1;
  double size = HUGE_VAL;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    if (rate > slow_rate &&
        system_.linearise(t, state, endless / system_.radii().typical_bound(), iteration > 0)) {
      anderson.forget();
      has_responses_ = false;
    }
    std::vector<double> update = update_at(t, state);
    if (!electrodes_.empty())
      balance_electrodes(t, state, update);

    const double before = std::exchange(size, 0);
    for (const std::size_t c : species_) {
      const std::span<const double> own = operators_.part(state, c);
      const std::span<const double> change = operators_.part(std::span(update), c);
      const Range values = processes.hull(range_of(own));
      const double largest = max_norm(system_, change);
      scales[c] = std::max({scales[c], values.width(), 1e-3 * values.magnitude(), largest, 1e-290});
      std::ranges::fill(operators_.part(std::span(weights), c), 1 / scales[c]);
      size = std::max(size, std::isfinite(largest) ? largest / scales[c] : HUGE_VAL);
    }
    if (std::isinf(size))
      return false;
    if (size <= tolerance_) {
      std::ranges::transform(state, update, state.begin(), std::plus());
      return true;
    }
    rate = size / before;
    anderson.advance(state, update, weights);
  }
  return false;
}

void RestingFields::settle(double t, std::span<double> state)
{
  if (is_settled_)
    return;
  begin(t, state);
  if (operators_.domain().processes.sum(operators_.domain().owned) == 0 || iterate(t, state)) {
    failure_.clear();
    return;
  }
  const Species &first = operators_.equations()[species_.front()].species();
  failure_ =
      first.equation.capacity->place
          .error(fmt::format(
              "it is 0, and no {0} at rest is found at t = {1:.6g}\nEach current needs a path to a "
              "Value {0}, along which the conductivity falls by less than a factor of 1e10.",
              first.name, t))
          .what();
  for (const std::size_t c : species_)
    std::ranges::fill(operators_.part(state, c), NAN);
  has_responses_ = false;
}

void RestingFields::settle_for_a_step(double t, std::span<double> state)
{
  if (is_settled_)
    return;
  std::vector<double> settled(state.begin(), state.end());
  settle(t, settled);
  if (!failure_.empty())
    throw IntegrationError(diagnose(t, state));
  std::ranges::copy(settled, state.begin());
  is_settled_ = !change_;
}

void RestingFields::archive(const Archive &archive)
{
  system_.archive(archive);
  archive("is_settled", is_settled_);
  archive("has_responses", has_responses_);
  for (std::size_t e = 0; Electrode & electrode : electrodes_) {
    const Archive own = archive["electrode"][std::to_string(e++)];
    own("response", electrode.response);
    for (std::size_t k = 0; k < electrodes_.size(); ++k)
      own(std::to_string(k), electrode.conductances[k]);
  }
}

} // namespace mrock
