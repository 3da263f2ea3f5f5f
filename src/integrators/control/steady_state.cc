#include "integrators/control/steady_state.h"

#include "integrators/control/failure.h"
#include "integrators/control/frozen_system.h"
#include "integrators/control/long_steps.h"
#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

/// Real steps need only lead to the right place, unless the state depends on the way to it.
constexpr double loose_tolerance = 3e-3;

/// They go on for this many times the fastest time scale at most, and for this many attempts.
constexpr double longest_evolution = 1e16;
constexpr std::size_t most_real_attempts = 30'000;

/// The solution is near rest once a doubling of the time changes it by less than this share.
constexpr double calm_share = 0.01;

/// The steady state is the one to which steps lead. Long steps are a shortcut to it, for as long as
/// nothing grows. Real steps decide otherwise, and long ones then only finish their work.
class SteadySearch {
public:
  SteadySearch(Run &run, double t, double radius) : run_(run), t_(t), long_steps_(run, t, radius) {}

  std::vector<double> find()
  {
    const SplitSystem &system = run_.system;
    const bool is_unique = system.has_constant_radii() || !system.may_amplify().value_or(true);
    if (is_unique && long_steps_.jump())
      return long_steps_.state();

    const double tolerance = run_.settings.relative_tolerance;
    long_steps_.start_from(run_.y);
    std::vector<double> y =
        long_steps_.approach() ? long_steps_.state() : evolve(std::max(loose_tolerance, tolerance));
    if (!is_unique && tolerance < loose_tolerance && !is_isolated(y))
      y = evolve(tolerance);
    return y;
  }

private:
  /// Whether it comes back from a little way towards the start. Otherwise it is one of a continuum,
  /// as the end of an epidemic is, and the way decides among those.
  bool is_isolated(const std::vector<double> &y)
  {
    constexpr double way = 0.01;
    std::vector<double> moved(y.size());
    std::ranges::transform(y, run_.y, moved.begin(),
                           [](double a, double b) { return std::lerp(a, b, way); });
    long_steps_.start_from(moved);
    return long_steps_.jump() && long_steps_.distance_to(y) < 0.01 * way;
  }

  std::vector<double> evolve(double tolerance)
  {
    const double span = longest_evolution * long_steps_.shortest();
    IntegratorSettings settings{
        .end_time = span, .relative_tolerance = tolerance, .method = Method::implicit};
    if (const auto absolute = run_.settings.absolute_tolerance)
      settings.absolute_tolerance = *absolute * tolerance / run_.settings.relative_tolerance;
    FrozenSystem frozen(run_.system, t_);
    Integrator steps(frozen, settings, run_.y);

    std::vector<double> earlier = run_.y;
    double earlier_time = long_steps_.shortest();
    double earlier_change = 0;
    for (std::size_t attempt = 0; attempt < most_real_attempts && !steps.finished(); ++attempt) {
      try {
        steps.attempt_step(attempt == 0 ? earlier_time : HUGE_VAL);
      } catch (const IntegrationError &error) {
        throw failure::steady_state_not_reached(error.what());
      }
      if (steps.time() < 2 * earlier_time && !steps.finished())
        continue;
      long_steps_.start_from(steps.state());
      const double change = long_steps_.distance_to(earlier);
      earlier.assign(steps.state().begin(), steps.state().end());
      earlier_time = steps.time();
      if (change <= std::exchange(earlier_change, change) && change < calm_share &&
          is_finished(earlier, change, tolerance)) {
        run_.evaluations.count_whole(steps.statistics().slow_evaluations);
        return long_steps_.state();
      }
    }
    throw failure::steady_state_not_found(max_norm(run_.system, steps.state()), steps.time());
  }

  /// Whether long steps come to rest about as near to a state as its latest change suggests.
  bool is_finished(const std::vector<double> &y, double change, double tolerance)
  {
    if (long_steps_.jump())
      return long_steps_.distance_to(y) <= 3 * (change + tolerance);
    // A switch that holds the solution leaves Newton's method nothing to converge to.
    long_steps_.start_from(y);
    return run_.system.has_jumps() && change < calm_share * run_.settings.relative_tolerance;
  }

  Run &run_;
  double t_;
  LongSteps long_steps_;
};

} // namespace

StepReport reach_steady_state(Run &run)
{
  SplitSystem &system = run.system;
  const double t = run.settings.end_time;
  system.begin_step(t, t, run.y);
  const SpectralRadii radii = system.spectral_radii(t, run.y);
  if (const std::string fault = system.diagnose(t, run.y); !fault.empty() || !is_defined(radii))
    throw failure::invalid_data(t, fault);
  if (const std::string obstacle = system.begin_steady_state(t, run.y); !obstacle.empty())
    throw failure::no_steady_state(obstacle);
  std::vector<double> y = SteadySearch(run, t, radii.whole + system.side_spectra().local).find();

  // To the system, this is a step of unit length that has changed nothing.
  system.begin_step(t, t, y);
  std::vector<double> force(y.size());
  const Extent extent = Extent::of(system, y, y);
  system.stages({{t}, {Stage::evaluation(y, force)}});
  system.end_step(t, t, y, y, force);
  const std::array weights{1.0};
  system.accept_step({.begin = t,
                      .end = t,
                      .length = 1,
                      .start = y,
                      .result = y,
                      .weights = weights,
                      .lowest = extent.lowest,
                      .highest = extent.highest});

  run.y = std::move(y);
  run.t = t - run.origin;
  run.record(radii);
  ++run.statistics.steps;
  ++run.statistics.steps_by_method[static_cast<int>(Method::steady)];
  return {.time = t, .step_size = run.duration(), .accepted = true};
}

} // namespace mrock
