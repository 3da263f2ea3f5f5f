#include "integrators/control/method_choice.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mrock {
namespace {

/// The other kind must be this much cheaper, so that a run does not switch back and forth.
constexpr double worthwhile_gain = 1.2;

/// A run that only hands over to implicit steps does so where they are this much cheaper.
constexpr double gain_for_a_handover = 3;

/// It keeps them while they are this much cheaper, since the prediction of the other kind is rough.
constexpr double gain_that_keeps_them = 1.5;

/// Estimates, norms and reports in each attempt, in stages.
constexpr double cost_between_steps = 8;

/// The length of a trial, in attempts. The count of the work remembers about as many.
constexpr unsigned attempts_in_a_trial = 12;

/// A trial waits until the run has spent this many times its price, and each that has been in vain
/// multiplies that by the second.
constexpr double first_patience = 6;
constexpr double growth_of_patience = 3;

/// To work out the cost of an implicit step may take some hundred stages, which a run must first be
/// able to afford. Until it has spent this many, that is done only against a very dear step.
constexpr double affordable_work = 4000;
constexpr double very_dear_step = 200;

/// Of the implicit steps after one has not converged, in explicit steps. It doubles with each
/// failure, so that a long slide along a jump wastes few attempts.
constexpr unsigned shortest_pause = 8;
constexpr unsigned longest_pause = 512;

} // namespace

MethodChoice::MethodChoice(SplitSystem &system, const IntegratorSettings &settings,
                           const Planner &planner, const Steppers &steppers)
    : system_(system), settings_(settings), planner_(planner), steppers_(steppers),
      is_implicit_(may_be_implicit() && !chooses())
{}

bool MethodChoice::chooses() const
{
  return may_be_implicit() && definition(settings_.method).scheme != nullptr;
}

double MethodChoice::natural_change_of(bool is_implicit) const
{
  const Method method = is_implicit ? Method::implicit : explicit_method(settings_.method);
  return mrock::natural_change(method, settings_.relative_tolerance);
}

double MethodChoice::step_cost(bool is_implicit, double tau, const SpectralRadii &radii) const
{
  const StepPlan plan = is_implicit ? steppers_.implicit_plan() : planner_.plan(tau, radii);
  return steppers_.of_kind(is_implicit).cost(plan, tau) + cost_between_steps;
}

double MethodChoice::handicap(bool is_implicit) const
{
  if (!is_implicit || settings_.method == Method::automatic)
    return 1;
  const bool has_been_earned = is_implicit_ && (rate_to_beat_ == 0 || is_predicted_);
  return (has_been_earned ? gain_that_keeps_them : gain_for_a_handover) / worthwhile_gain;
}

void MethodChoice::switch_kind()
{
  is_implicit_ = !is_implicit_;
  work_ = {};
}

double MethodChoice::end_trial(double proposal)
{
  // Steps that still grow would otherwise be judged by the short ones that they began with.
  const double latest_cost = work_.total / work_.attempts;
  const double rate = std::min(work_.rate(), 1.5 * latest_cost / std::min(proposal, limit_));
  const bool has_won = handicap(is_implicit_) * rate < rate_to_beat_;
  rate_to_beat_ = 0;
  if (has_won != is_predicted_)
    ++surprises_;
  if (!is_predicted_)
    idle_trials_ = has_won ? 0 : idle_trials_ + 1;
  if (has_won)
    return 1;
  switch_kind();
  return step_left_behind_ / proposal;
}

double MethodChoice::consider_a_switch(double proposal, double longest, const SpectralRadii &radii)
{
  const double factor = natural_change_of(!is_implicit_) / natural_change();
  const auto longest_of = [&](bool is_implicit) {
    return std::min({longest, limit_, is_implicit ? HUGE_VAL : planner_.largest_step(radii)});
  };
  const double own_step = std::min(proposal, longest_of(is_implicit_));
  const double other_step = std::min(factor * proposal, longest_of(!is_implicit_));
  const double own_cost = step_cost(is_implicit_, own_step, radii);
  if (!is_implicit_ && work_of_the_run_ < affordable_work &&
      own_cost * other_step / own_step < very_dear_step)
    return 1;

  // The count lags behind steps that grow, and says nothing before it has some.
  double rate = own_cost / own_step;
  if (work_.attempts >= attempts_in_a_trial && work_.progress > 0)
    rate = std::min(work_.rate(), 2 * work_.cost / attempts_in_a_trial / own_step);
  rate *= handicap(is_implicit_);
  const auto wins_with = [&](double tau) {
    return worthwhile_gain * handicap(!is_implicit_) * step_cost(!is_implicit_, tau, radii) <
           rate * tau;
  };
  const double price =
      attempts_in_a_trial * (is_implicit_ ? own_cost : step_cost(true, other_step, radii));
  const auto is_affordable = [&](unsigned failures) {
    return work_.total >= first_patience * std::pow(growth_of_patience, failures) * price;
  };
  is_predicted_ = wins_with(other_step) && (surprises_ == 0 || is_affordable(surprises_ - 1));
  if (!is_predicted_ &&
      (is_implicit_ || !is_affordable(idle_trials_) || !wins_with(longest_of(true))))
    return 1;
  rate_to_beat_ = settings_.step_size ? 0 : rate;
  step_left_behind_ = proposal;
  switch_kind();
  return factor;
}

double MethodChoice::revise(double proposal, double longest, const SpectralRadii &radii)
{
  const double before = natural_change();
  const bool must_be_implicit =
      !chooses() || (settings_.step_size && longest > planner_.largest_step(radii));
  if (!may_be_implicit() || explicit_steps_left_ > 0 || must_be_implicit) {
    if (is_implicit_ != (may_be_implicit() && explicit_steps_left_ == 0))
      switch_kind();
    rate_to_beat_ = 0;
    return natural_change() / before;
  }
  if (rate_to_beat_ > 0)
    return work_.attempts < attempts_in_a_trial ? 1 : end_trial(proposal);
  return consider_a_switch(proposal, longest, radii);
}

void MethodChoice::count(double cost, double progress)
{
  constexpr double kept = 1 - 1.0 / attempts_in_a_trial;
  cost += cost_between_steps;
  const double own = work_.attempts < attempts_in_a_trial ? 1 : kept;
  work_ = {own * work_.cost + cost, own * work_.progress + progress, work_.total + cost,
           work_.attempts + 1};
  work_of_the_run_ += cost;
}

void MethodChoice::accept(double length, double wanted)
{
  limit_ = length < wanted / 2 ? length : HUGE_VAL;
  if (explicit_steps_left_ > 0)
    --explicit_steps_left_;
  if (is_implicit_ && next_pause_ > 0)
    --next_pause_;
}

bool MethodChoice::fall_back()
{
  if (!system_.has_jumps())
    return false;
  explicit_steps_left_ = next_pause_ = std::clamp(2 * next_pause_, shortest_pause, longest_pause);
  return true;
}

void MethodChoice::archive(const Archive &archive)
{
  archive("is_implicit", is_implicit_);
  archive("limit", limit_);
  archive("cost", work_.cost);
  archive("progress", work_.progress);
  archive("total", work_.total);
  archive("attempts", work_.attempts);
  archive("work_of_the_run", work_of_the_run_);
  archive("rate_to_beat", rate_to_beat_);
  archive("step_left_behind", step_left_behind_);
  archive("is_predicted", is_predicted_);
  archive("surprises", surprises_);
  archive("idle_trials", idle_trials_);
  archive("explicit_steps_left", explicit_steps_left_);
  archive("next_pause", next_pause_);
}

} // namespace mrock
