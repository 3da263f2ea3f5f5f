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
  account_.times.clear();
  account_.rates.clear();
  const std::span<const double> u = operators_.begin_step(times, state);
  if (operators_.steps_enthalpy())
    u_at_begin_.assign(u.begin(), u.end());
}

void StageRunner::average_locally(double a, std::span<const double> state)
{
  MROCK_ASSERT(operators_.reactions() != nullptr, "only reactions have a local radius");
  operators_.reactions()->average(a, operators_.solution(state));
}

std::span<const double> StageRunner::latest_solution()
{
  if (latest_solution_)
    return *latest_solution_;
  if (origin_.empty() || (operators_.is_linear() && operators_.reactions() == nullptr))
    return *(latest_solution_ = operators_.solution(latest_stage_));
  state_.resize(origin_.size());
  std::ranges::transform(origin_, latest_stage_, state_.begin(), std::plus());
  return *(latest_solution_ = operators_.solution(latest_state_ = state_));
}

void StageRunner::stage(double t, const Stage &stage)
{
  unused_.resize(operators_.equations().size());
  take(t, stage, unused_);
}

void StageRunner::take(double t, const Stage &stage, std::span<HeatSupply> supplies)
{
  MROCK_ASSERT(stage.current.size() == operators_.mass().size(),
               "a stage has all rows of all components");
  latest_state_ = latest_stage_ = stage.current;
  latest_solution_.reset();
  if (settle_ && !operators_.is_linear()) {
    state_.assign(stage.current.begin(), stage.current.end());
    std::ranges::transform(origin_, stage.current, state_.begin(), std::plus());
    settle_(t, state_);
    latest_solution_ = operators_.solution(latest_state_ = state_);
  }
  Reactions *const reactions = operators_.reactions();
  const std::span<const double> u =
      latest_solution_ || reactions != nullptr ||
              std::ranges::any_of(operators_.equations(), &Equation::reads_solution)
          ? latest_solution()
          : stage.current;
  operators_.stage(t, u, latest_state_, stage, supplies);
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
  if (!stencil_stages_.empty() && operators_.reactions() == nullptr) {
    stencil_stages(sequence);
  } else {
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      sequence.before(j);
      take(sequence.times[j], sequence.stages[j],
           account_.enter(sequence.times[j], operators_.equations().size()));
      sequence.after(j);
    }
  }
  set_origin({});
}

void StageRunner::stencil_stages(const StageSequence &sequence)
{
  const std::size_t first = account_.rates.size();
  const std::size_t species = operators_.equations().size();
  for (const double t : sequence.times)
    account_.enter(t, species);
  for (std::size_t c = 0; c < operators_.equations().size(); ++c) {
    std::vector<Stage> stages;
    std::vector<Sweep> sweeps;
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      stages.push_back(
          sequence.stages[j].part(c * operators_.domain().owned, operators_.domain().owned));
      account_.rates[first + j * species + c].by_data =
          sweeps.emplace_back(operators_.equations()[c].sweep_at(sequence.times[j])).heat_rate;
    }
    stencil_stages_[c].take(stages, sweeps, sequence.before, sequence.after);
  }
}

void StageRunner::linear_stages(const LinearStages &step, bool conserves)
{
  MROCK_ASSERT(has_linear_stages() && account_.times.empty(),
               "a linear step has these stages alone");
  force_at_origin_.resize(step.origin.size());
  stage(step.stages.front().t, Stage::evaluation(step.origin, force_at_origin_));
  const AffineRates *const affine =
      operators_.reactions() != nullptr ? operators_.reactions()->affine() : nullptr;
  std::vector<Sweep> sweeps;
  for (const LinearStages::Coefficients &stage : step.stages) {
    Sweep &sweep = sweeps.emplace_back(operators_.equations().front().sweep_at(stage.t));
    HeatSupply &rate = account_.enter(stage.t, 1)[0];
    if (affine != nullptr)
      rate = affine->list(stage.t, sweep);
    rate.by_data = sweep.heat_rate;
  }
  mean_increment_.resize(affine != nullptr ? step.origin.size() : 0);
  const LinearForce force{stencil_stages_.front(),       force_at_origin_, sweeps, fast_support_,
                          operators_.domain().processes, mean_increment_};
  if (step.is_single_precision)
    rounded_increments_.take(step, force);
  else
    increments_.take(step, force);

  if (affine != nullptr) {
    // So far the stages have the gains that change. Each gets the rest at the origin, and the mean
    // loss.
    HeatSupply shared = affine->supplied_by_losses(mean_increment_);
    shared.add(1, unused_.front());
    shared.add(-1, account_.rates.front());
    for (HeatSupply &rate : account_.rates)
      rate.add(1, shared);
  }
  if (step.is_single_precision && conserves && !operators_.has_prescribed_values())
    restore_heat(step);
}

// The heat follows the recurrence of the stages, as one more unknown. What rounding has lost of it
// goes to the rows in proportion to their change.
void StageRunner::restore_heat(const LinearStages &step) const
{
  const auto &[last, scale, change] = step.results.back();
  const auto rate_of = [&](std::size_t j) {
    return account_.rates[j].by_data + account_.rates[j].by_solution;
  };
  double heat = 0;
  double rise = 0;
  for (std::size_t j = 0; j <= last; ++j) {
    const double rate = rate_of(0) + (rate_of(j) - rate_of(0)) / step.stages[j].scale;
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
  std::swap(account_of_step_, account_);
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

HeatSupply StageRunner::supplied(std::size_t species, std::span<const double> weights) const
{
  const auto &[times, rates] = account_of_step_;
  MROCK_ASSERT(weights.size() == times.size(), "each stage has a weight");
  const Equation &equation = operators_.equations()[species];
  HeatSupply sum;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    sum.add(weights[j], rates[j * operators_.equations().size() + species]);
    sum.by_sources += weights[j] * equation.source_rate(times[j]);
  }
  return sum;
}

} // namespace mrock
