#include "physics/operators.h"

#include "base/assertions.h"
#include "base/sums.h"
#include "kernels/vectors.h"

namespace mrock {

Operators::Operators(const Setup &setup, const Calibration &calibration, bool is_steady)
    : space_(setup.space), notices_(setup.notices), is_steady_(is_steady)
{
  MROCK_ASSERT(!calibration.empty() && calibration.size() == setup.model.species.size(),
               "each species is calibrated");
  Setup own = setup;
  if (setup.part == Setup::Part::all &&
      std::ranges::any_of(setup.model.species, &Species::is_at_rest)) {
    own.part = Setup::Part::at_rest;
    at_rest_ = std::make_unique<Operators>(own, calibration, true);
    own.part = Setup::Part::in_motion;
  }
  for (std::size_t c = 0; c < calibration.size(); ++c) {
    const Equation &equation = equations_.emplace_back(own, setup.model.species[c], calibration[c]);
    const std::vector<double> &mass = equation.data().mass.values();
    mass_.insert(mass_.end(), mass.begin(), mass.end());
  }
  if (Reactions::are_needed(equations_))
    reactions_.emplace(setup.model, equations_);
}

bool Operators::is_linear() const
{
  return reactions_ ? reactions_->affine() != nullptr
                    : std::ranges::all_of(equations_, &Equation::is_linear);
}

bool Operators::is_unsymmetric() const
{
  return (reactions_ && reactions_->are_coupled()) ||
         std::ranges::any_of(equations_, [](const Equation &equation) {
           return equation.advection() != nullptr || equation.solubility() != nullptr;
         });
}

bool Operators::has_solution_terms() const
{
  return std::ranges::any_of(equations_,
                             [](const Equation &own) { return !own.solution_terms().empty(); });
}

bool Operators::has_coupling() const
{
  return std::ranges::any_of(equations_, [](const Equation &own) {
    return std::ranges::any_of(own.solution_terms(), &SolutionTerm::has_coupling);
  });
}

std::vector<double> Operators::slopes_of_terms(double t, std::span<const double> u)
{
  std::vector<double> slopes(has_solution_terms() ? u.size() : 0, 0.0);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (SolutionTerm *term : equations_[c].solution_terms())
      term->add_slopes(point(c, t, u, u), part(std::span(slopes), c));
  return slopes;
}

void Operators::add_coupling(double t, std::span<const double> u, std::span<const double> change,
                             double factor, std::span<double> rates)
{
  std::vector<double> of_u(domain().owned);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (SolutionTerm *term : equations_[c].solution_terms()) {
      for (Index row = 0; row < of_u.size(); ++row)
        of_u[row] =
            factor * equations_[c].enthalpy().slope(row, part(u, c)[row]) * part(change, c)[row];
      term->add_coupling(point(c, t, u, u), of_u, part(rates, c));
    }
}

RowFlags Operators::exchanging_rows(std::size_t species, double t) const
{
  RowFlags rows = reactions_ ? reactions_->reacting_rows(species, t) : RowFlags(domain().owned, 0);
  for (const SolutionTerm *term : equations_[species].solution_terms())
    term->mark_rows(rows);
  return rows;
}

bool Operators::has_sampled_jacobian() const
{
  return (reactions_ && reactions_->has_moving_profiles()) ||
         equations_.front().assignments().peaks ||
         std::ranges::any_of(equations_, [](const Equation &equation) {
           return equation.advection() != nullptr && equation.advection()->follows_the_steps();
         });
}

bool Operators::has_prescribed_values() const
{
  return std::ranges::any_of(equations_, [](const Equation &equation) {
    return !equation.data().constraints.values().empty();
  });
}

bool Operators::steps_enthalpy() const
{
  return std::ranges::any_of(
      equations_, [](const Equation &equation) { return equation.enthalpy().is_state(); });
}

std::vector<double> Operators::state_of(std::span<const InitialValues> values) const
{
  std::vector<double> state;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const Enthalpy &enthalpy = equations_[c].enthalpy();
    enthalpy.check_melting_points(values[c]);
    const std::vector<double> own = enthalpy.state_of(values[c]);
    state.insert(state.end(), own.begin(), own.end());
  }
  return state;
}

std::span<const double> Operators::solution(std::span<const double> state)
{
  if (!steps_enthalpy())
    return state;
  if (std::ranges::equal(state, state_of_solution_)) // many ask for that at the end of a step
    return solution_;
  state_of_solution_.assign(state.begin(), state.end());
  solution_.resize(state.size());
  for (std::size_t c = 0; c < equations_.size(); ++c)
    equations_[c].enthalpy().to_solution(part(state, c), part(std::span(solution_), c));
  return solution_;
}

std::span<const double> Operators::begin_step(const Range &times, std::span<double> state)
{
  step_ = times;
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (const auto &term : equations_[c].terms())
      term->begin_step(times.low, times.high, part(state, c));
  const std::span<const double> u = solution(state);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    equations_[c].begin_step(times, point(c, times.low, u, state));
  if (reactions_)
    reactions_->begin_step(times);
  return u;
}

void Operators::stage(double t, std::span<const double> u, std::span<const double> state,
                      const Stage &stage, std::span<HeatSupply> supplies)
{
  const Index rows = domain().owned;
  if (reactions_)
    reactions_->begin_stage(stage);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    supplies[c] = equations_[c].stage(point(c, t, u, state), stage.part(c * rows, rows));
  if (!reactions_)
    return;
  for (std::size_t c = 0; const RateSupply &supply : reactions_->end_stage(t, u, stage)) {
    supplies[c].by_solution += supply.to_free_rows;
    supplies[c++].by_sources += supply.by_sources;
  }
}

std::vector<double> Operators::terms_at(double t, std::span<const double> u,
                                        std::span<const double> state)
{
  std::vector<double> force;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const std::vector<double> own = equations_[c].terms_at(point(c, t, u, state));
    force.insert(force.end(), own.begin(), own.end());
  }
  if (reactions_)
    reactions_->add_to(t, u, 1, force);
  return force;
}

void Operators::watch_growth(std::span<const Range> values, double reach)
{
  if (reactions_)
    for (std::size_t c = 0; const Range &own : values)
      reactions_->watch_growth(c++,
                               {std::min(own.low, 0.0), reach * (own.high > 0 ? own.high : 1)});
}

bool Operators::may_amplify() const
{
  if (!reactions_)
    return false;
  bool may = reactions_->are_coupled();
  for (std::size_t c = 0; c < equations_.size(); ++c)
    may |= reactions_->may_amplify(c);
  return may;
}

std::vector<StateComponent> Operators::state_components() const
{
  std::vector<StateComponent> components;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const bool may = reactions_ && reactions_->may_amplify(c);
    const bool is_product =
        reactions_ && reactions_->are_coupled() && !may && reactions_->is_product(c);
    components.push_back({equations_[c].species().absolute_tolerance, may, is_product});
  }
  return components;
}

Operators::Spectra Operators::side_spectra(double t, std::span<const double> state)
{
  if (is_linear())
    return {.added_radius = reactions_ ? reactions_->affine()->largest_loss() : 0};
  if (!reactions_ && !is_unsymmetric() && !has_solution_terms())
    return {};
  const std::span<const double> u = solution(state);
  Spectra spectra{reactions_ ? reactions_->spectra(t, u) : SideSpectra()};
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (Advection *advection = equations_[c].advection()) {
      advection->balance(point(c, t, u, state));
      spectra.added_radius = std::max(spectra.added_radius, advection->radius());
      spectra.side.drift = std::max(spectra.side.drift, advection->drift());
    }
  if (has_coupling()) {
    const std::vector<double> slopes = slopes_of_terms(t, u);
    double loss = 0;
    for (std::size_t c = 0; c < equations_.size(); ++c)
      loss = std::max(loss, equations_[c].enthalpy().largest_slope() *
                                largest_magnitude(part(std::span(slopes), c)));
    spectra.added_radius += 2 * domain().processes.max(loss);
  }
  return spectra;
}

void Operators::prepare_report(double t, std::span<const double> state)
{
  if (at_rest_) {
    std::vector<double> unused(state.begin(), state.end());
    at_rest_->begin_step(t, unused);
    at_rest_->prepare_report(t, state);
  }
  if (!reactions_ && !is_unsymmetric() && !has_solution_terms())
    return;
  const std::span<const double> u = solution(state);
  std::vector<double> force;
  if (reactions_)
    reactions_->prepare_heats(
        t, u, is_steady_ ? HUGE_VAL : step_.width(), [&]() -> std::span<const double> {
          force.resize(state.size());
          for (std::size_t c = 0; c < equations_.size(); ++c)
            equations_[c].stage(point(c, t, u, state),
                                Stage::evaluation(part(state, c), part(std::span(force), c)));
          return force;
        });
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    if (Advection *advection = equations_[c].advection())
      advection->prepare_report(point(c, t, u, state));
    for (SolutionTerm *term : equations_[c].solution_terms())
      term->prepare_report(point(c, t, u, state));
  }
}

double Operators::heat_carried(double t, std::span<const double> state)
{
  const std::vector<double> force = terms_at(t, solution(state), state);
  return interleaved_sum(force.size(),
                         [&](std::size_t i) { return mass_[i] * std::abs(force[i]); }) /
         2;
}

void Operators::archive(const Archive &archive)
{
  equations_.front().archive_peaks(archive);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    equations_[c].enthalpy().archive(c == 0 ? archive : archive[std::to_string(c)]);
}

} // namespace mrock
