#include "integrators/control/method_choice.h"

namespace mrock {
namespace {

/// The other kind must be this much cheaper, so that a run does not switch back and forth.
constexpr double worthwhile_gain = 1.2;

/// The cost of an implicit step is worked out only against an explicit one that costs more stages
/// than this. None takes under 30, and few under 200. To find out may take 400, which a run must
/// first be able to afford.
double least_implicit_cost(std::size_t stages_so_far)
{
  return stages_so_far < 4000 ? 200 : 30;
}

/// Of the implicit steps after one has not converged, in explicit steps. It doubles with each
/// failure, so that a long slide along a jump wastes few attempts.
constexpr unsigned shortest_pause = 8;
constexpr unsigned longest_pause = 512;

} // namespace

MethodChoice::MethodChoice(SplitSystem &system, const IntegratorSettings &settings,
                           const Planner &planner, const Steppers &steppers)
    : system_(system), settings_(settings), planner_(planner), steppers_(steppers),
      is_implicit_(may_be_implicit() && settings.method != Method::automatic)
{}

double MethodChoice::natural_change_of(bool is_implicit) const
{
  // After a snapshot of an implicit run, this run need not have an implicit stepper of its own.
  const Method implicit = may_be_implicit() ? steppers_.implicit_plan().method : Method::implicit;
  const Method method = is_implicit ? implicit : explicit_method(settings_.method);
  return mrock::natural_change(method, settings_.relative_tolerance);
}

bool MethodChoice::is_implicit_cheaper(double proposal, double longest, const SpectralRadii &radii,
                                       std::size_t stages_so_far) const
{
  const auto step = [&](bool is_implicit) {
    return std::min(
        {proposal * natural_change_of(is_implicit) / natural_change(), longest, limit_});
  };
  if (settings_.step_size && longest > planner_.largest_step(radii))
    return true;
  const double explicit_step = std::min(step(false), planner_.largest_step(radii));
  const double implicit_step = step(true);
  const auto cost = [&](const StepPlan &plan, double tau) {
    return steppers_.of_kind(plan.is_implicit()).cost(plan, tau);
  };
  const double explicit_cost = // for the time of one implicit step
      cost(planner_.plan(explicit_step, radii), explicit_step) * implicit_step / explicit_step;
  const double handicap = is_implicit_ ? 1 / worthwhile_gain : worthwhile_gain;
  return explicit_cost > least_implicit_cost(stages_so_far) &&
         cost(steppers_.implicit_plan(), implicit_step) * handicap < explicit_cost;
}

double MethodChoice::revise(double proposal, double longest, const SpectralRadii &radii,
                            std::size_t stages_so_far)
{
  const double before = natural_change();
  is_implicit_ = may_be_implicit() && explicit_steps_left_ == 0 &&
                 (settings_.method != Method::automatic ||
                  is_implicit_cheaper(proposal, longest, radii, stages_so_far));
  return natural_change() / before;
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
  archive("explicit_steps_left", explicit_steps_left_);
  archive("next_pause", next_pause_);
}

} // namespace mrock
