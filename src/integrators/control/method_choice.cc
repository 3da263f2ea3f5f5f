#include "integrators/control/method_choice.h"

#include "integrators/steppers/esdirk.h"

namespace mrock {
namespace {

/// The other kind must be this much cheaper.
constexpr double worthwhile_gain = 1.2;

/// The cost of an implicit step is worked out only against an explicit one that costs more stages
/// than this. None takes under 30, and few under 200. To find out may take 400, which a run must
/// first be able to afford.
double least_implicit_cost(std::size_t stages_so_far)
{
  return stages_so_far < 4000 ? 200 : 30;
}

constexpr unsigned shortest_pause = 8;
constexpr unsigned longest_pause = 512;

} // namespace

MethodChoice::MethodChoice(SplitSystem &system, const IntegratorSettings &settings,
                           const Planner &planner)
    : system_(system), settings_(settings), planner_(planner),
      may_be_implicit_(explicit_method(settings.method) != settings.method &&
                       system.has_implicit_solves()),
      is_implicit_(may_be_implicit_ && settings.method != Method::automatic)
{}

double MethodChoice::natural_change_of(bool is_implicit) const
{
  return definition(is_implicit ? Method::implicit : explicit_method(settings_.method))
      .scheme.natural_change(settings_.relative_tolerance);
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
  const double explicit_cost =
      planner_.plan(explicit_step, radii).cost(system_.inner_stage_cost()) * step(true) /
      explicit_step;
  return explicit_cost > least_implicit_cost(stages_so_far) &&
         implicit_step_cost(system_, step(true)) *
                 (is_implicit_ ? 1 / worthwhile_gain : worthwhile_gain) <
             explicit_cost;
}

double MethodChoice::revise(double proposal, double longest, const SpectralRadii &radii,
                            std::size_t stages_so_far)
{
  const double before = natural_change();
  is_implicit_ = may_be_implicit_ && explicit_steps_left_ == 0 &&
                 (settings_.method != Method::automatic ||
                  is_implicit_cheaper(proposal, longest, radii, stages_so_far));
  return natural_change() / before;
}

void MethodChoice::accept(double length, double wanted)
{
  limit_ = length < wanted / 2 ? length : HUGE_VAL;
  explicit_steps_left_ -= explicit_steps_left_ > 0 ? 1 : 0;
  next_pause_ -= is_implicit_ && next_pause_ > 0 ? 1 : 0;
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
