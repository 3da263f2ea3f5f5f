#include "integrators/control/diagnosis.h"

#include "integrators/control/failure.h"
#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

constexpr std::array start_middle_and_end{0.0, 0.5, 1.0};

/// A solution blows up if, at its latest rate, it would grow by this many factors of e in the run.
constexpr double explosive_growth = 1e4;

/// A run chatters if it rejects this share of its steps, once it has attempted this many.
constexpr double chattering_share = 1.0 / 8;
constexpr std::size_t attempts_before_a_verdict = 20'000;

} // namespace

void throw_if_data_are_invalid(Run &run, const Interval &interval, std::span<const double> y)
{
  for (const double c : start_middle_and_end)
    if (const std::string diagnosis = run.system.diagnose(interval.at(c), y); !diagnosis.empty())
      throw failure::invalid_data(run.clock_time(), diagnosis);
}

void throw_if_force_is_invalid(Run &run, const Interval &interval)
{
  throw_if_data_are_invalid(run, interval, run.y);
  std::vector<double> force(run.y.size());
  for (const double c : start_middle_and_end) {
    run.system.stage(interval.at(c), Stage::evaluation(run.y, force));
    if (std::isinf(max_norm(run.system, force)))
      throw failure::invalid_data(run.clock_time(), "");
  }
}

void ProgressWatch::accept(const Trial &trial)
{
  const double before = run_.scale.extents().whole().magnitude();
  relative_growth_ =
      before > 0 ? (trial.extent.magnitude() - before) / trial.interval.length() / before : 0;
}

bool ProgressWatch::is_hopeless(double tau, const Trial &rejected) const
{
  constexpr double least_share = 1e-7; // of the fastest time scale; no tolerance asks for less
  const double rate = run_.radii.present().whole + run_.planner.side.local;
  const bool is_below_the_clock = !(tau > Schedule::resolution * std::abs(run_.clock_time()));
  const bool is_stalled = std::ranges::all_of(rejected.extents.components, [](const Extent &own) {
    return own.change < 1e-13 * own.magnitude();
  });
  return !(tau > run_.shortest_step()) ||
         (is_below_the_clock && (tau * rate < least_share || is_stalled));
}

void ProgressWatch::throw_if_blowing_up() const
{
  const double magnitude = run_.scale.extents().whole().magnitude();
  if (!run_.system.has_constant_radii() && magnitude >= run_.scale.largest_so_far() &&
      relative_growth_ * run_.duration() > explosive_growth)
    throw failure::blow_up(run_.clock_time(), magnitude);
}

void ProgressWatch::throw_if_too_slow(double tau) const
{
  const IntegratorSettings &settings = run_.settings;
  const auto limit = static_cast<double>(settings.max_steps);
  const auto attempts = static_cast<double>(run_.attempts());
  const bool is_capped = run_.system.has_constant_radii() && !settings.outer_stages &&
                         !run_.choice.may_be_implicit() &&
                         run_.time_left() > limit * run_.max_stable_step();
  const double progress = 1 - run_.time_left() / run_.duration();
  const bool chatters = attempts >= attempts_before_a_verdict &&
                        run_.statistics.rejected_steps > chattering_share * attempts &&
                        attempts > progress * limit;
  const bool is_spent = !(tau > run_.shortest_step()) || attempts >= limit;
  if (is_spent)
    throw_if_blowing_up();
  if (is_spent || is_capped || chatters)
    throw failure::too_many_steps(run_.clock_time(), tau, settings);
}

void ProgressWatch::give_up(const Trial &trial) const
{
  throw_if_blowing_up();
  throw_if_force_is_invalid(run_, trial.interval);
  if (!run_.result.has_converged) {
    throw_if_data_are_invalid(run_, trial.interval, run_.y);
    throw failure::no_convergence(run_.clock_time(), trial.interval.length());
  }
  if (!trial.is_finite())
    throw failure::invalid_data(run_.clock_time(), "");
  throw_if_data_are_invalid(run_, trial.interval, run_.result.y);
  throw failure::endless_rejection(run_.clock_time(), trial.interval.length());
}

} // namespace mrock
