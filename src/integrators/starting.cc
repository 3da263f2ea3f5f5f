#include "integrators/starting.h"

#include "integrators/norms.h"

namespace mrock {

double forecast_size(SplitSystem &system, Stepper &stepper, const Planner &planner,
                     const Interval &window, std::span<double> y, double known_size)
{
  const StageRule rule = planner.first_order_rule();
  const double longest = std::min(window.length(), rule.largest_step(planner.radii()));

  // The data may die out within the window, or vanish at round fractions of it.
  const std::vector<double> zero(y.size(), 0.0);
  std::vector<double> force(y.size());
  double forced_size = 0;
  double tau = longest;
  for (int k = 0; k < (known_size > 0 ? 1 : 4); ++k) {
    const Interval candidate{window.begin, window.begin + longest / std::pow(7.3, k)};
    system.begin_step(candidate.at(0), candidate.at(1), y);
    for (const double c : {0.382, 0.977}) {
      stepper.evaluate(candidate.at(c), zero, force);
      if (const double size = candidate.length() * max_norm(system, force); size > forced_size) {
        forced_size = size;
        tau = candidate.length();
      }
    }
  }
  const Interval interval{window.begin, window.begin + tau};
  if (!(forced_size > 4 * known_size) || std::isinf(forced_size))
    return 0;

  // A few stages at least, since Euler's method would see the data at the start alone.
  StepPlan plan = rule.plan(tau, planner.radii());
  if (plan.s < 3)
    plan = StageRule{.method = rule.method, .outer_stages = 3}.plan(tau, planner.radii());
  stepper.step(plan, interval, y);
  const double size = max_norm(system, stepper.result());
  if (size > 10 * forced_size) // far more than the data can do, so the step was unstable
    return 0;
  if (!system.has_constant_radii()) {
    const double radius = system.spectral_radii(interval.at(1), stepper.result()).whole;
    if (!(tau * radius <= std::max(2 * tau * planner.radii().whole, 2.0)))
      return 0;
  }
  return std::min(size, forced_size) / 2; // RKC overshoots a steady state by up to this factor
}

double first_step_size(SplitSystem &system, Stepper &stepper, double radius, const Interval &window,
                       std::span<double> y, const Tolerance &tolerance)
{
  const double longest = window.length() / 100;
  const double h = std::min(longest, 1 / radius);
  const Interval probe{window.begin, window.begin + h};
  system.begin_step(probe.at(0), probe.at(1), y);

  std::vector<double> force(y.size());
  std::vector<double> later(y.size());
  std::vector<double> later_force(y.size());
  stepper.evaluate(probe.at(0), y, force);
  Stage{.current = y, .previous = y, .next = later, .step = h}.update(force);
  stepper.evaluate(probe.at(1), later, later_force);
  const double curvature = max_norm(system, y.size(), [&](std::size_t i) {
    return (later_force[i] - force[i]) / h / tolerance.allowed(later[i]);
  });

  // ROCK2's estimate is about 0.14 tau^2 y'', so this step uses a seventh of the tolerance.
  return std::clamp(1 / std::sqrt(curvature), 1e-6 * h, longest);
}

} // namespace mrock
