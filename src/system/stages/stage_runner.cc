#include "system/stages/stage_runner.h"

#include "base/assertions.h"
#include "base/sums.h"
#include "base/value_range.h"

namespace mrock {

void StageRunner::set_fast_support(std::span<const Index> rows)
{
  fast_support_ = rows;
  stencil_stages_.clear();
  // The corrections of a multirate stage need that stage of all components.
  const bool can_go_alone =
      operators_.equations().size() == 1 || operators_.domain().processes.max(rows.size()) == 0;
  if (can_go_alone && operators_.is_linear() &&
      std::ranges::all_of(operators_.equations(), [](const Equation &equation) {
        return equation.diffusion().stencil() != nullptr;
      }))
    for (const Equation &equation : operators_.equations())
      stencil_stages_.emplace_back(*equation.diffusion().stencil(), rows,
                                   operators_.domain().processes);
}

void StageRunner::begin_step(const Range &times, std::span<double> state)
{
  rates_.clear();
  const std::span<const double> u = operators_.begin_step(times, state);
  if (operators_.steps_enthalpy())
    u_at_begin_.assign(u.begin(), u.end());
}

void StageRunner::average_locally(double a, std::span<const double> state)
{
  MROCK_ASSERT(operators_.reactions() != nullptr, "only reactions have a local radius");
  operators_.reactions()->average(a, operators_.step(), operators_.solution(state));
}

std::span<const double> StageRunner::latest_solution()
{
  if (latest_solution_)
    return *latest_solution_;
  if (origin_.empty() || operators_.is_linear())
    return *(latest_solution_ = operators_.solution(latest_stage_));
  state_.resize(origin_.size());
  std::ranges::transform(origin_, latest_stage_, state_.begin(), std::plus());
  return *(latest_solution_ = operators_.solution(latest_state_ = state_));
}

HeatSupply StageRunner::stage(double t, const Stage &stage, const std::function<void()> &correct)
{
  MROCK_ASSERT(stage.current.size() == operators_.mass().size(),
               "a stage has all rows of all components");
  latest_state_ = latest_stage_ = stage.current;
  latest_solution_.reset();
  Reactions *const reactions = operators_.reactions();
  const std::span<const double> u =
      reactions != nullptr || std::ranges::any_of(operators_.equations(), &Equation::reads_solution)
          ? latest_solution()
          : stage.current;
  const bool is_averaged = reactions != nullptr && reactions->is_averaged();
  force_.resize(is_averaged ? u.size() : 0);
  for (std::size_t i = 0; i < force_.size(); ++i)
    force_[i] = stage.extrapolation(i);
  HeatSupply rate = operators_.stage_of_equations(t, u, latest_state_, stage);
  if (reactions != nullptr && !is_averaged)
    rate.by_solution += reactions->add_to(t, u, stage);
  correct();
  for (std::size_t i = 0; i < force_.size(); ++i) // a fused stage does not store its force
    force_[i] = (stage.next[i] - force_[i]) * (1 / stage.step);
  if (is_averaged)
    rate.by_solution += reactions->add_averaged(t, u, force_, stage);
  return rate;
}

// A process with no rows cannot tell an origin from none, and its neighbours need nothing of it.
void StageRunner::set_origin(std::span<const double> origin)
{
  origin_ = origin;
  const std::span<const double> u = operators_.steps_enthalpy() ? u_at_begin_ : origin;
  for (std::size_t c = 0; c < operators_.equations().size(); ++c)
    if (origin.empty())
      operators_.equations()[c].set_origin({}, {});
    else
      operators_.equations()[c].set_origin(operators_.part(origin, c), operators_.part(u, c));
}

void StageRunner::stages(const StageSequence &sequence)
{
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

void StageRunner::stencil_stages(const StageSequence &sequence)
{
  const std::size_t first = rates_.size();
  rates_.resize(first + sequence.stages.size());
  for (std::size_t c = 0; c < operators_.equations().size(); ++c) {
    std::vector<Stage> stages;
    std::vector<Sweep> sweeps;
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      stages.push_back(
          sequence.stages[j].part(c * operators_.domain().owned, operators_.domain().owned));
      rates_[first + j].by_data +=
          sweeps.emplace_back(operators_.equations()[c].sweep_at(sequence.times[j])).heat_rate;
    }
    stencil_stages_[c].take(stages, sweeps, sequence.before, sequence.after);
  }
}

void StageRunner::linear_stages(const LinearStages &step, bool conserves)
{
  MROCK_ASSERT(has_linear_stages() && rates_.empty(), "a linear step has these stages alone");
  force_at_origin_.resize(step.origin.size());
  stage(step.stages.front().t, Stage::evaluation(step.origin, force_at_origin_));
  std::vector<Sweep> sweeps;
  for (const LinearStages::Coefficients &stage : step.stages)
    rates_.push_back(
        {sweeps.emplace_back(operators_.equations().front().sweep_at(stage.t)).heat_rate});

  const LinearForce force{stencil_stages_.front(), force_at_origin_, sweeps, fast_support_,
                          operators_.domain().processes};
  if (!step.is_single_precision)
    return increments_.take(step, force);
  rounded_increments_.take(step, force);
  if (conserves && !operators_.has_prescribed_values())
    restore_heat(step);
}

// The heat follows the recurrence of the stages, as one more unknown. What rounding has lost of it
// goes to the rows in proportion to their change.
void StageRunner::restore_heat(const LinearStages &step) const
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
  const std::span<const double> mass = operators_.mass();
  std::array sums{
      scale * heat -
          interleaved_sum(values.size(), [&](std::size_t i) { return mass[i] * values[i]; }),
      interleaved_sum(values.size(), [&](std::size_t i) { return mass[i] * std::abs(values[i]); })};
  operators_.domain().processes.sum(sums);
  const double share = sums[1] > 0 ? sums[0] / sums[1] : 0;
  for (double &value : values)
    value += share * std::abs(value);
}

SolutionEnds StageRunner::end_step(std::span<const double> start, std::span<const double> state)
{
  rates_of_step_.swap(rates_);
  if (!operators_.steps_enthalpy())
    return {start, state};
  const std::span<const double> u = operators_.solution(state);
  first_u_ = u_at_begin_;
  last_u_.assign(u.begin(), u.end());
  return {first_u_, last_u_};
}

AcceptedStep StageRunner::in_terms_of_u(const AcceptedStep &step)
{
  if (!operators_.steps_enthalpy())
    return step;
  const Range values = operators_.domain().processes.hull(range_of(last_u_));
  return {step.begin, step.end, step.length, first_u_, last_u_, {}, {}, values.low, values.high};
}

HeatSupply StageRunner::supplied(std::span<const double> weights) const
{
  MROCK_ASSERT(weights.size() == rates_of_step_.size(), "each stage has a weight");
  HeatSupply sum;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    sum.by_data += weights[j] * rates_of_step_[j].by_data;
    sum.by_solution += weights[j] * rates_of_step_[j].by_solution;
  }
  return sum;
}

} // namespace mrock
