#include "physics/operators.h"

#include "base/assertions.h"
#include "base/sums.h"

namespace mrock {

Operators::Operators(const Setup &setup, const Calibration &calibration, bool is_steady)
    : space_(setup.space), notices_(setup.notices)
{
  MROCK_ASSERT(!calibration.empty() && calibration.size() == setup.model.species.size(),
               "each species is calibrated");
  for (std::size_t c = 0; c < calibration.size(); ++c) {
    const Equation &equation =
        equations_.emplace_back(setup, setup.model.species[c], calibration[c], is_steady);
    const std::vector<double> &mass = equation.data().mass.values();
    mass_.insert(mass_.end(), mass.begin(), mass.end());
  }
  if (Reactions::are_needed(equations_))
    reactions_.emplace(domain(), equations_);
}

bool Operators::is_linear() const
{
  return !reactions_ && std::ranges::all_of(equations_, &Equation::is_linear);
}

bool Operators::is_unsymmetric() const
{
  return reactions_ || std::ranges::any_of(equations_, [](const Equation &equation) {
           return equation.advection() != nullptr;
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
    reactions_->average(0, times, u);
  return u;
}

HeatSupply Operators::stage_of_equations(double t, std::span<const double> u,
                                         std::span<const double> state, const Stage &stage)
{
  const Index rows = domain().owned;
  HeatSupply rate;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const HeatSupply own = equations_[c].stage(point(c, t, u, state), stage.part(c * rows, rows));
    rate.by_data += own.by_data;
    rate.by_solution += own.by_solution;
  }
  return rate;
}

void Operators::watch_growth(Range values, double reach)
{
  values.include(0);
  values.high = reach * (values.high > 0 ? values.high : 1);
  for (const Equation &equation : equations_)
    for (const auto &term : equation.terms())
      term->watch_growth(values);
}

bool Operators::may_amplify() const
{
  bool may = reactions_.has_value();
  for (const Equation &equation : equations_)
    may |= std::ranges::any_of(equation.terms(), std::mem_fn(&ForceTerm::may_amplify));
  return domain().processes.any(may);
}

std::vector<StateComponent> Operators::state_components() const
{
  const bool may = may_amplify();
  std::vector<StateComponent> components;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    StateComponent own{equations_[c].species().absolute_tolerance, may};
    if (reactions_) {
      own.may_amplify = reactions_->may_amplify(c);
      own.is_product = !*own.may_amplify && reactions_->is_product(c);
    }
    components.push_back(own);
  }
  return components;
}

Operators::Spectra Operators::side_spectra(double t, std::span<const double> state)
{
  if (!is_unsymmetric())
    return {};
  const std::span<const double> u = solution(state);
  Spectra spectra{reactions_ ? reactions_->spectra(t, u) : SideSpectra()};
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (Advection *advection = equations_[c].advection()) {
      advection->balance(point(c, t, u, state));
      spectra.advection_radius = std::max(spectra.advection_radius, advection->radius());
      spectra.side.drift = std::max(spectra.side.drift, advection->drift());
    }
  return spectra;
}

void Operators::prepare_report(double t, std::span<const double> state)
{
  if (!is_unsymmetric())
    return;
  const std::span<const double> u = solution(state);
  std::vector<double> force;
  if (reactions_)
    reactions_->prepare_heats(t, u, step_.width(), [&]() -> std::span<const double> {
      force.resize(state.size());
      stage_of_equations(t, u, state, Stage::evaluation(state, force));
      return force;
    });
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (Advection *advection = equations_[c].advection())
      advection->prepare_report(point(c, t, u, state));
}

double Operators::heat_carried(double t, std::span<const double> state)
{
  const std::span<const double> u = solution(state);
  double sum = 0;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const std::vector<double> force = equations_[c].terms_at(point(c, t, u, state));
    sum += interleaved_sum(force.size(),
                           [&](std::size_t i) { return part(mass(), c)[i] * std::abs(force[i]); });
  }
  return sum / 2;
}

void Operators::archive(const Archive &archive)
{
  for (std::size_t c = 0; c < equations_.size(); ++c)
    equations_[c].enthalpy().archive(c == 0 ? archive : archive[std::to_string(c)]);
}

} // namespace mrock
