#include "physics/operators.h"

#include "base/assertions.h"
#include "base/value_range.h"
#include "formulas/solution_terms.h"
#include "integrators/numerics/interval.h"
#include "kernels/vectors.h"

namespace mrock {

MeshForce::MeshForce(const Domain &domain, const Assembler &assembler,
                     std::span<const EquationSettings> equations, const DiffusionSettings &options,
                     const IntegratorSettings &time)
    : domain_(domain), slack_share_(domain_slack(time.relative_tolerance)),
      follows_spread_(!time.absolute_tolerance)
{
  MROCK_ASSERT(!equations.empty(), "the state has a component");
  for (const EquationSettings &settings : equations) {
    const Equation &equation = equations_.emplace_back(domain, assembler, settings, options, time);
    const LumpedData &data = equation.data();
    is_insulated_ &= data.values.empty();
    mass_.insert(mass_.end(), data.mass.begin(), data.mass.end());
    const std::vector<double> state =
        equation.storage() != nullptr ? equation.storage()->initial_state() : data.initial_values;
    initial_state_.insert(initial_state_.end(), state.begin(), state.end());
  }
  is_insulated_ = domain.processes.max(is_insulated_ ? 0 : 1) == 0;
  if (Reactions::are_needed(equations_))
    reactions_.emplace(domain, equations_);
  check_start(time);
}

void MeshForce::check_start(const IntegratorSettings &time)
{
  const double t = Interval{time.start_time, time.end_time}.at(0);
  begin_step(t, t, initial_state_);
  for (const double u : solution(initial_state_))
    values_so_far_.include(std::isfinite(u) ? u : Range::nothing());
  values_so_far_ = domain_.processes.hull(values_so_far_);

  // Data such as sin(t)/t are fine, as no stage reads them at the very start.
  if (const std::string fault = find_fault(t, initial_state_, true); !fault.empty()) {
    const std::string at_start = find_fault(time.start_time, initial_state_, true);
    throw InputError({}, at_start.empty() ? fault : at_start);
  }

  // A conductivity may vanish, but not so that nothing can ever happen.
  Equation &first = equations_.front();
  if (equations_.size() > 1 || !first.data().sources.empty() || !first.data().values.empty() ||
      !first.settings().point_sources.empty() || first.advection() != nullptr ||
      conductivity_uses(first.assignments(), var::t, var::t))
    return;
  const std::string complaint = first.diffusion().complain_if_zero(t, solution(initial_state_));
  if (domain_.processes.max(complaint.empty() && domain_.owned > 0 ? 1 : 0) == 0)
    throw InputError({}, domain_.processes.first_text(complaint));
}

bool MeshForce::is_linear() const
{
  return !reactions_ && std::ranges::all_of(equations_, &Equation::is_linear);
}

bool MeshForce::is_unsymmetric() const
{
  return reactions_ || std::ranges::any_of(equations_, [](const Equation &equation) {
           return equation.advection() != nullptr;
         });
}

bool MeshForce::has_storage() const
{
  return std::any_of(equations_.begin(), equations_.end(),
                     [](const auto &equation) { return equation.storage() != nullptr; });
}

bool MeshForce::may_amplify(double reach)
{
  Range values = values_so_far_;
  values.include(0);
  values.high = reach * (values.high > 0 ? values.high : 1);
  bool may = reactions_.has_value();
  for (const Equation &equation : equations_)
    for (const auto &term : equation.terms())
      may |= term->may_amplify(values);
  return may;
}

std::vector<StateComponent> MeshForce::state_components()
{
  const bool may = domain_.processes.max(may_amplify(1) ? 1 : 0) > 0;
  std::vector<StateComponent> components;
  for (const Equation &equation : equations_) {
    StateComponent own{equation.settings().absolute_tolerance, may};
    if (reactions_) {
      own.may_amplify = reactions_->may_amplify(components.size());
      own.is_product = !*own.may_amplify && reactions_->is_product(components.size());
    }
    components.push_back(own);
  }
  return components;
}

SideSpectra MeshForce::side_spectra(double t, std::span<const double> state, double &radius)
{
  radius = 0;
  if (!is_unsymmetric())
    return {};
  const std::span<const double> u = solution(state);
  SideSpectra side = reactions_ ? reactions_->spectra(t, u) : SideSpectra();
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (Advection *advection = equations_[c].advection()) {
      advection->balance(point(c, t, u, state));
      radius = std::max(radius, advection->radius());
      side.drift = std::max(side.drift, advection->drift());
    }
  return side;
}

void MeshForce::prepare_report(double t, std::span<const double> state)
{
  const std::span<const double> u = is_unsymmetric() ? solution(state) : state;
  if (reactions_)
    reactions_->prepare_heats(t, u, step_.width(), [&]() -> std::span<const double> {
      force_.resize(state.size());
      latest_state_ = state;
      stage_of_equations(t, u, Stage::evaluation(state, force_));
      return force_;
    });
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (Advection *advection = equations_[c].advection())
      advection->prepare_report(point(c, t, u, state));
}

std::span<const double> MeshForce::solution(std::span<const double> state)
{
  if (!has_storage())
    return state;
  solution_.resize(state.size());
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (const Storage *storage = equations_[c].storage())
      storage->to_solution(part(state, c), part(std::span(solution_), c));
    else
      std::ranges::copy(part(state, c), part(std::span(solution_), c).begin());
  return solution_;
}

void MeshForce::set_fast_support(std::span<const Index> rows)
{
  fast_support_ = rows;
  stencil_stages_.clear();
  // The corrections of a multirate stage need that stage of all components.
  const bool can_go_alone = equations_.size() == 1 || domain_.processes.max(rows.size()) == 0;
  if (can_go_alone && is_linear() && std::ranges::all_of(equations_, [](const Equation &equation) {
        return equation.diffusion().stencil() != nullptr;
      }))
    for (const Equation &equation : equations_)
      stencil_stages_.emplace_back(*equation.diffusion().stencil(), rows, domain_.processes);
}

void MeshForce::begin_step(double begin, double end, std::span<double> state)
{
  rates_.clear();
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (const auto &term : equations_[c].terms())
      term->begin_step(begin, end, part(state, c));
  const std::span<const double> u = solution(state);
  if (has_storage())
    u_at_begin_ = solution_;
  for (std::size_t c = 0; c < equations_.size(); ++c)
    equations_[c].begin_step({begin, end}, point(c, begin, u, state));
  step_ = {begin, end};
  if (reactions_)
    reactions_->average(0, step_, u);
}

void MeshForce::average_locally(double a, std::span<const double> state)
{
  MROCK_ASSERT(reactions_, "only reactions have a local radius");
  reactions_->average(a, step_, solution(state));
}

std::span<const double> MeshForce::latest_solution()
{
  if (latest_solution_)
    return *latest_solution_;
  if (origin_.empty() || is_linear())
    return *(latest_solution_ = solution(latest_stage_));
  state_.resize(origin_.size());
  std::ranges::transform(origin_, latest_stage_, state_.begin(), std::plus());
  return *(latest_solution_ = solution(latest_state_ = state_));
}

HeatSupply MeshForce::stage(double t, const Stage &stage, const std::function<void()> &correct)
{
  MROCK_ASSERT(stage.current.size() == mass_.size(), "a stage has all rows of all components");
  latest_state_ = latest_stage_ = stage.current;
  latest_solution_.reset();
  const std::span<const double> u =
      reactions_ || std::ranges::any_of(equations_, &Equation::reads_solution) ? latest_solution()
                                                                               : stage.current;
  const bool is_averaged = reactions_ && reactions_->is_averaged();
  force_.resize(is_averaged ? u.size() : 0);
  for (std::size_t i = 0; i < force_.size(); ++i)
    force_[i] = stage.extrapolation(i);
  HeatSupply rate = stage_of_equations(t, u, stage);
  if (reactions_ && !is_averaged)
    rate.by_solution += reactions_->add_to(t, u, stage);
  correct();
  for (std::size_t i = 0; i < force_.size(); ++i) // a fused stage does not store its force
    force_[i] = (stage.next[i] - force_[i]) * (1 / stage.step);
  if (is_averaged)
    rate.by_solution += reactions_->add_averaged(t, u, force_, stage);
  return rate;
}

HeatSupply MeshForce::stage_of_equations(double t, std::span<const double> u, const Stage &stage)
{
  HeatSupply rate;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const HeatSupply own = equations_[c].stage(point(c, t, u, latest_state_),
                                               stage.part(c * domain_.owned, domain_.owned));
    rate.by_data += own.by_data;
    rate.by_solution += own.by_solution;
  }
  return rate;
}

void MeshForce::stages(const StageSequence &sequence)
{
  // A process with no rows cannot tell an origin from none, and its neighbours need nothing of it.
  const auto set_origin = [&](std::span<const double> origin) {
    origin_ = origin;
    for (std::size_t c = 0; c < equations_.size(); ++c)
      if (origin.empty())
        equations_[c].set_origin({}, {});
      else
        equations_[c].set_origin(part(origin, c), part(has_storage() ? u_at_begin_ : origin, c));
  };
  set_origin(sequence.origin);
  if (!stencil_stages_.empty()) {
    stencil_stages(sequence);
  } else {
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      sequence.before(j);
      rates_.push_back(stage(sequence.times[j], sequence.stages[j], [&] { sequence.after(j); }));
    }
  }
  set_origin({});
}

void MeshForce::stencil_stages(const StageSequence &sequence)
{
  const std::size_t first = rates_.size();
  rates_.resize(first + sequence.stages.size());
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    std::vector<Stage> stages;
    std::vector<Sweep> sweeps;
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      stages.push_back(sequence.stages[j].part(c * domain_.owned, domain_.owned));
      rates_[first + j].by_data +=
          sweeps.emplace_back(equations_[c].sweep_at(sequence.times[j])).heat_rate;
    }
    stencil_stages_[c].take(stages, sweeps, sequence.before, sequence.after);
  }
}

void MeshForce::linear_stages(const LinearStages &step, bool conserves)
{
  MROCK_ASSERT(has_linear_stages() && rates_.empty(), "a linear step has these stages alone");
  force_at_origin_.resize(step.origin.size());
  stage(step.stages.front().t, Stage::evaluation(step.origin, force_at_origin_));
  std::vector<Sweep> sweeps;
  for (const LinearStages::Coefficients &stage : step.stages)
    rates_.push_back({sweeps.emplace_back(equations_.front().sweep_at(stage.t)).heat_rate});

  const LinearForce force{stencil_stages_.front(), force_at_origin_, sweeps, fast_support_,
                          domain_.processes};
  if (!step.is_single_precision)
    return increments_.take(step, force);
  rounded_increments_.take(step, force);
  if (conserves && is_insulated_)
    restore_heat(step);
}

// The heat follows the recurrence of the stages, as one more unknown. What rounding has lost of it
// goes to the rows in proportion to their change.
void MeshForce::restore_heat(const LinearStages &step) const
{
  const auto &[last, scale, change] = step.results.back();
  double heat = 0;
  double rise = 0;
  for (std::size_t j = 0; j <= last; ++j) {
    const double rate =
        rates_[0].by_data + (rates_[j].by_data - rates_[0].by_data) / step.stages[j].scale;
    heat += rise = step.stages[j].kappa * rise + step.stages[j].step * rate;
  }
  const std::span<double> values = change;
  std::array sums{
      scale * heat -
          interleaved_sum(values.size(), [&](std::size_t i) { return mass_[i] * values[i]; }),
      interleaved_sum(values.size(),
                      [&](std::size_t i) { return mass_[i] * std::abs(values[i]); })};
  domain_.processes.sum(sums);
  const double share = sums[1] > 0 ? sums[0] / sums[1] : 0;
  for (double &value : values)
    value += share * std::abs(value);
}

AcceptedStep MeshForce::in_terms_of_u(AcceptedStep step)
{
  if (!has_storage())
    return step;
  const Range values = domain_.processes.hull(range_of(ends_of_step_[1]));
  return {step.begin, step.end, step.length, ends_of_step_[0], ends_of_step_[1],
          {},         {},       values.low,  values.high};
}

HeatSupply MeshForce::supplied(std::span<const double> weights) const
{
  MROCK_ASSERT(weights.size() == rates_of_step_.size(), "each stage has a weight");
  HeatSupply sum;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    sum.by_data += weights[j] * rates_of_step_[j].by_data;
    sum.by_solution += weights[j] * rates_of_step_[j].by_solution;
  }
  return sum;
}

double MeshForce::heat_carried(double t, std::span<const double> state)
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

void MeshForce::end_step(double begin, double end, std::span<const double> start,
                         std::span<double> state, std::span<double> error)
{
  rates_of_step_.swap(rates_);
  const std::span<const double> last_u = solution(state);
  if (has_storage())
    std::tie(ends_of_step_[0], ends_of_step_[1]) = std::tie(u_at_begin_, solution_);
  const std::span<const double> first_u = has_storage() ? ends_of_step_[0] : start;

  double known_error = 0;
  for (std::size_t c = 0; c < equations_.size() && !is_linear(); ++c)
    known_error = std::max(known_error,
                           range_of(domain_.owned, [estimates = part(error, c),
                                                    &data = equations_[c].data()](std::size_t i) {
                             return data.inverse_mass[i] > 0 ? std::abs(estimates[i]) : 0;
                           }).high);
  known_error = is_linear() ? 0 : domain_.processes.max(known_error);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (const auto &term : equations_[c].terms())
      term->end_step({begin, end, part(first_u, c), part(last_u, c),
                      follows_spread_ ? values_now_.width() : 0, known_error},
                     part(state, c), part(error, c));
  if (has_storage())
    for (std::size_t c = 0; c < equations_.size(); ++c)
      if (equations_[c].storage() != nullptr)
        scale_errors(c, part(start, c), part(state, c), part(error, c));
}

// The tolerance is meant for u, and is applied to the state, whose range a latent heat widens.
void MeshForce::scale_errors(std::size_t component, std::span<const double> start,
                             std::span<const double> state, std::span<double> error) const
{
  const auto signal = [&](std::span<const double> before, std::span<const double> values) {
    constexpr double steps_of_a_motion = 30; // a body that heats up evenly has no spread
    const double change = range_of(values.size(), [&](std::size_t i) {
                            return std::abs(values[i] - before[i]);
                          }).high;
    return std::max(domain_.processes.hull(range_of(values)).width(),
                    steps_of_a_motion * domain_.processes.max(change));
  };
  const Equation &equation = equations_[component];
  double factor = equation.storage()->largest_slope();
  if (follows_spread_ && !equation.settings().absolute_tolerance) {
    const double of_state = signal(start, state);
    const double of_u = signal(part<const double>(ends_of_step_[0], component),
                               part<const double>(ends_of_step_[1], component));
    factor =
        of_state > 0 ? std::clamp(factor * of_state / of_u, 1.0, 100 * std::max(factor, 1.0)) : 1;
  }
  scale<double>(error, factor, error);
}

std::string MeshForce::find_fault(double t, std::span<const double> state, bool is_thorough)
{
  const double slack = slack_share_ * values_so_far_.width() + 1e-12 * values_so_far_.magnitude();
  if (!is_thorough && is_linear())
    return {};
  const std::span<const double> exact = solution(state);
  std::vector<double> plausible;
  for (std::size_t i = 0; i < exact.size() && plausible_values_ != Range::everything(); ++i)
    plausible.push_back(std::clamp(exact[i], plausible_values_.low, plausible_values_.high));
  const std::span<const double> u = plausible.empty() ? exact : plausible;
  std::string fault = reactions_ ? reactions_->find_fault(t, u, is_thorough) : "";
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (std::string own = equations_[c].find_fault({t, part(u, c), u}, slack, is_thorough);
        fault.empty())
      fault = std::move(own);
  return domain_.processes.first_text(fault);
}

void MeshForce::archive(const Archive &archive)
{
  archive("lowest", values_so_far_.low);
  archive("highest", values_so_far_.high);
  archive("lowest_now", values_now_.low);
  archive("highest_now", values_now_.high);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (Storage *storage = equations_[c].storage())
      storage->archive(c == 0 ? archive : archive[std::to_string(c)]);
}

} // namespace mrock
