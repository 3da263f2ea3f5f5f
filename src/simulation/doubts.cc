#include "simulation/doubts.h"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

namespace mrock {

std::vector<std::string> doubts_about(const FinishedRun &run)
{
  constexpr double large_share = 0.1;
  const bool is_fixed = run.settings.step_size.has_value();
  std::vector<std::string> doubts;
  if (const double error = run.statistics.largest_relative_error; error > large_share)
    doubts.push_back(fmt::format("The estimated error of a step reached {:.2g} times the size of "
                                 "the solution. Compare with a smaller Step size.",
                                 error));
  if (run.statistics.largest_straying > large_share)
    doubts.emplace_back(
        is_fixed
            ? "The data jump, are singular or change quickly within a fixed step, so the result "
              "may be far off. List jumps under Stop times, or take adaptive steps."
            : "The data are singular, or change within the rounding of the time, so the result may "
              "be far off. Check for a pole in t, or start the run nearer to the event.");
  if (run.may_have_missed_events)
    doubts.emplace_back(
        "The search for short events in the data has given up, so one may have been stepped over. "
        "List their times under Stop times, or set a Maximum step size.");

  // Fixed steps have no tolerance to be measured by, and all terms of a steady state may be
  // rounding.
  const double allowed = is_fixed
                             ? large_share / 2
                             : std::clamp(50 * run.settings.relative_tolerance, 1e-3, large_share);
  if (run.settings.method != Method::steady && !(std::abs(run.heat_balance) <= allowed))
    doubts.push_back(fmt::format("The heat balance is off by {:.3g}% of its largest term. Compare "
                                 "with a smaller {}.",
                                 100 * run.heat_balance,
                                 is_fixed ? "Step size" : "Relative tolerance"));
  return doubts;
}

} // namespace mrock
