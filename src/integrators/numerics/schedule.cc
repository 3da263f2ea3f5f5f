#include "integrators/numerics/schedule.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace mrock {

Schedule::Schedule(const IntegratorSettings &settings, double origin)
    : start_(settings.start_time - origin)
{
  std::vector<double> times = settings.stop_times;
  std::sort(times.begin(), times.end());
  for (double previous = settings.start_time; const double time : times)
    if (is_before(previous, time) && is_before(time, settings.end_time)) {
      stops_.push_back(time - origin);
      previous = time;
    }
  stops_.push_back(settings.end_time - origin);
}

bool Schedule::is_before(double a, double b)
{
  constexpr double rounding = 6 * std::numeric_limits<double>::epsilon();
  return b - a > rounding * std::min(std::abs(a), std::abs(b));
}

double Schedule::next_stop(double t) const
{
  return *std::upper_bound(stops_.begin(), stops_.end() - 1, t);
}

bool Schedule::is_stop(double t) const
{
  return std::binary_search(stops_.begin(), stops_.end(), t);
}

double Schedule::end_of_fixed_step(double t, double tau) const
{
  constexpr double sliver = 1e-7; // of a step; a grid point this close to a stop moves onto it
  double steps = std::floor((t - start_) / tau + sliver) + 1;
  if (!is_before(t, start_ + steps * tau))
    ++steps;
  const double end = start_ + steps * tau;
  const double stop = next_stop(t);
  return is_before(end + sliver * tau, stop) ? end : stop;
}

double Schedule::end_of_adaptive_step(double t, double tau, double latest_end) const
{
  const double stop = next_stop(t);
  const double goal = is_before(t, latest_end) && is_before(latest_end, stop) ? latest_end : stop;
  const double steps = std::ceil((goal - t) / tau * (1 - 1e-12));
  return steps <= 1 ? goal : t + (goal - t) / steps;
}

} // namespace mrock
