#include "discretization/mesh_force.h"

#include "base/assertions.h"
#include "formulas/solution_terms.h"
#include "integrators/interval.h"
#include "integrators/norms.h"

namespace mrock {

template <int dim>
MeshForce<dim>::MeshForce(const Domain<dim> &domain, const Assembler &assembler,
                          std::span<const EquationSettings> equations,
                          const DiffusionSettings &options, const IntegratorSettings &time)
    : domain_(domain), slack_share_(domain_slack(time.relative_tolerance)),
      follows_spread_(!time.absolute_tolerance)
{
  MROCK_ASSERT(!equations.empty(), "the state has a component");
  for (const EquationSettings &settings : equations) {
    const LumpedData &data = equations_
                                 .emplace_back(domain, assembler, settings, options,
                                               Range(time.start_time, time.end_time))
                                 .data();
    is_insulated_ &= data.values.empty();
    mass_.insert(mass_.end(), data.mass.begin(), data.mass.end());
    for (const double u : data.initial_values)
      initial_state_.push_back(settings.storage != nullptr ? settings.storage->state_of(u) : u);
  }
  is_insulated_ = domain.processes.max(is_insulated_ ? 0 : 1) == 0;
  check_start(time);
}

template <int dim>
void MeshForce<dim>::check_start(const IntegratorSettings &time)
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
  Equation<dim> &first = equations_.front();
  if (equations_.size() > 1 || !first.data().sources.empty() || !first.data().values.empty() ||
      conductivity_uses(first.assignments(), var::t, var::t))
    return;
  const std::string complaint = first.diffusion().complain_if_zero(t, solution(initial_state_));
  if (domain_.processes.max(complaint.empty() && domain_.owned > 0 ? 1 : 0) == 0)
    throw InputError({}, domain_.processes.first_text(complaint));
}

template <int dim>
bool MeshForce<dim>::is_linear() const
{
  return std::all_of(equations_.begin(), equations_.end(), std::mem_fn(&Equation<dim>::is_linear));
}

template <int dim>
bool MeshForce<dim>::has_storage() const
{
  return std::any_of(equations_.begin(), equations_.end(),
                     [](const auto &equation) { return equation.storage() != nullptr; });
}

template <int dim>
bool MeshForce<dim>::may_amplify(double reach)
{
  Range values = values_so_far_;
  values.include(0);
  values.high = reach * (values.high > 0 ? values.high : 1);
  bool may = equations_.size() > 1;
  for (const auto &term : equations_.front().terms())
    may |= term->may_amplify(values);
  return may;
}

template <int dim>
std::span<const double> MeshForce<dim>::solution(std::span<const double> state)
{
  if (!has_storage())
    return state;
  solution_.assign(state.begin(), state.end());
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (const Storage *storage = equations_[c].storage())
      storage->to_solution(part(state, c), part(std::span(solution_), c));
  return solution_;
}

template <int dim>
void MeshForce<dim>::set_fast_support(std::span<const Index> rows)
{
  const DistributedStencil *stencil = equations_.front().diffusion().stencil();
  fast_support_ = rows;
  if (stencil != nullptr && equations_.size() == 1 && is_linear())
    stencil_stages_.emplace(*stencil, rows, domain_.processes);
}

template <int dim>
void MeshForce<dim>::begin_step(double begin, double end, std::span<double> state)
{
  rates_.clear();
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (const auto &term : equations_[c].terms())
      term->begin_step(begin, end, part(state, c));
  const std::span<const double> u = solution(state);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    equations_[c].diffusion().begin_step({begin, end}, part(u, c));
}

template <int dim>
HeatSupply MeshForce<dim>::stage(double t, const Stage &stage)
{
  MROCK_ASSERT(stage.current.size() == mass_.size(), "a stage has all rows of all components");
  latest_solution_ = solution(stage.current);
  if (!origin_.empty() && !is_linear()) {
    solution_.resize(origin_.size());
    std::transform(origin_.begin(), origin_.end(), stage.current.begin(), solution_.begin(),
                   std::plus());
    latest_solution_ = solution_;
  }
  HeatSupply rate;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const HeatSupply own = equations_[c].stage({t, part(latest_solution_, c), latest_solution_},
                                               stage.part(c * domain_.owned, domain_.owned));
    rate.by_data += own.by_data;
    rate.by_solution += own.by_solution;
  }
  return rate;
}

template <int dim>
void MeshForce<dim>::stages(const StageSequence &sequence)
{
  // A process with no rows cannot tell an origin from none, and its neighbours need nothing of it.
  const auto set_origin = [&](std::span<const double> origin) {
    origin_ = origin;
    for (std::size_t c = 0; c < equations_.size(); ++c)
      equations_[c].set_origin(origin.empty() ? origin : part(origin, c));
  };
  set_origin(sequence.origin);
  if (stencil_stages_) {
    std::vector<Sweep> sweeps;
    for (const double t : sequence.times)
      add_sweep(t, sweeps);
    stencil_stages_->take(sequence.stages, sweeps, sequence.before, sequence.after);
  } else {
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      sequence.before(j);
      rates_.push_back(stage(sequence.times[j], sequence.stages[j]));
      sequence.after(j);
    }
  }
  set_origin({});
}

template <int dim>
void MeshForce<dim>::add_sweep(double t, std::vector<Sweep> &sweeps)
{
  rates_.push_back({sweeps.emplace_back(equations_.front().sweep_at(t)).heat_rate});
}

template <int dim>
void MeshForce<dim>::linear_stages(const LinearStages &step, bool conserves)
{
  MROCK_ASSERT(has_linear_stages() && rates_.empty(), "a linear step has these stages alone");
  force_at_origin_.resize(step.origin.size());
  stage(step.stages.front().t, Stage::evaluation(step.origin, force_at_origin_));
  std::vector<Sweep> sweeps;
  for (const LinearStages::Coefficients &stage : step.stages)
    add_sweep(stage.t, sweeps);

  const LinearForce force{*stencil_stages_, force_at_origin_, sweeps, fast_support_,
                          domain_.processes};
  if (!step.is_single_precision)
    return increments_.take(step, force);
  rounded_increments_.take(step, force);
  if (conserves && is_insulated_)
    restore_heat(step);
}

// The heat follows the recurrence of the stages, as one more unknown. What rounding has lost of it
// goes to the rows in proportion to their change.
template <int dim>
void MeshForce<dim>::restore_heat(const LinearStages &step) const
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

template <int dim>
HeatSupply MeshForce<dim>::supplied(std::span<const double> weights) const
{
  MROCK_ASSERT(weights.size() == rates_of_step_.size(), "each stage has a weight");
  HeatSupply sum;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    sum.by_data += weights[j] * rates_of_step_[j].by_data;
    sum.by_solution += weights[j] * rates_of_step_[j].by_solution;
  }
  return sum;
}

template <int dim>
double MeshForce<dim>::heat_carried(double t, std::span<const double> state)
{
  const std::span<const double> u = solution(state);
  double sum = 0;
  for (std::size_t c = 0; c < equations_.size(); ++c) {
    const std::vector<double> force = equations_[c].terms_at({t, part(u, c), u});
    sum += interleaved_sum(force.size(),
                           [&](std::size_t i) { return part(mass(), c)[i] * std::abs(force[i]); });
  }
  return sum / 2;
}

template <int dim>
void MeshForce<dim>::end_step(double begin, double end, std::span<const double> start,
                              std::span<double> state, std::span<double> error)
{
  rates_of_step_.swap(rates_);
  std::vector<double> first;
  if (has_storage()) {
    const std::span<const double> u = solution(start);
    first.assign(u.begin(), u.end());
  }
  const std::span<const double> first_u = has_storage() ? first : start;
  const std::span<const double> last_u = solution(state);

  double known_error = 0;
  for (std::size_t c = 0; c < equations_.size() && !is_linear(); ++c)
    for (std::size_t i = 0; const double estimate : part(error, c))
      known_error = std::max(known_error,
                             equations_[c].data().inverse_mass[i++] > 0 ? std::abs(estimate) : 0);
  known_error = is_linear() ? 0 : domain_.processes.max(known_error);
  for (std::size_t c = 0; c < equations_.size(); ++c)
    for (const auto &term : equations_[c].terms())
      term->end_step({begin, end, part(first_u, c), part(last_u, c),
                      follows_spread_ ? values_now_.width() : 0, known_error},
                     part(state, c), part(error, c));
}

template <int dim>
std::string MeshForce<dim>::find_fault(double t, std::span<const double> state, bool is_thorough)
{
  const double slack = slack_share_ * values_so_far_.width() + 1e-12 * values_so_far_.magnitude();
  if (!is_thorough && is_linear())
    return {};
  const std::span<const double> exact = solution(state);
  std::vector<double> plausible(exact.begin(), exact.end());
  for (double &value : plausible)
    value = std::clamp(value, plausible_values_.low, plausible_values_.high);
  const std::span<const double> u = plausible;
  std::string fault;
  for (std::size_t c = 0; c < equations_.size(); ++c)
    if (std::string own = equations_[c].find_fault({t, part(u, c), u}, slack, is_thorough);
        fault.empty())
      fault = std::move(own);
  return domain_.processes.first_text(fault);
}

template <int dim>
void MeshForce<dim>::archive(const Archive &archive)
{
  archive("lowest", values_so_far_.low);
  archive("highest", values_so_far_.high);
  archive("lowest_now", values_now_.low);
  archive("highest_now", values_now_.high);
}

template class MeshForce<2>;
template class MeshForce<3>;

} // namespace mrock
