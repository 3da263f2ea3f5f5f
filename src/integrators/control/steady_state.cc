#include "integrators/control/steady_state.h"

#include "integrators/control/failure.h"
#include "integrators/numerics/norms.h"
#include "integrators/steppers/newton.h"

namespace mrock {
namespace {

/// Steps that grow fourfold reach the longest in some twenty attempts. This leaves room for many
/// setbacks, unless they shrink the step to the share below.
constexpr unsigned most_attempts = 400;
constexpr double least_share_of_the_shortest = 1e-12;

/// No error adds up here, and nothing else checks the last step.
constexpr double share_of_the_last_step = 0.01;

/// The steps on the way need only lead to the right place.
constexpr double tolerance_on_the_way = 1e-2;

/// Of the radius, times the duration. A conductivity that vanishes at the guess may leave as much.
constexpr double no_stiffness = 1e-12;

/// Pseudo-transient continuation: the search for one steady state, for the data at time t. It works
/// on a copy of the run's state, and lasts for one call of settle().
class PseudoTransient {
public:
  PseudoTransient(Run &run, double t, double radius)
      : run_(run), system_(run.system), newton_(run.system), t_(t),
        shortest_(radius * run.duration() > no_stiffness ? 1 / radius : run.duration()),
        longest_(system_.largest_condition() * shortest_), y_(run.y), zeros_(y_.size(), 0.0),
        last_change_(zeros_), first_(run.extents_of(y_, y_))
  {}

  std::vector<double> settle()
  {
    const bool is_unique = system_.has_constant_radii() || !system_.may_amplify().value_or(true);
    if (is_unique && try_step(longest_, tolerance_on_the_way) && try_to_finish())
      return y_;
    y_ = run_.y;
    last_change_ = zeros_;

    double step = shortest_;
    unsigned longest_steps = 0;
    for (unsigned attempt = 0; attempt < most_attempts; ++attempt) {
      if (!(step > least_share_of_the_shortest * shortest_))
        break;
      const double size = max_norm(system_, y_);
      if (step == longest_ && try_to_finish())
        return y_;
      if (step == longest_ && ++longest_steps > 8 && max_norm(system_, y_) > 1.05 * size)
        throw failure::no_steady_state("the solution grows without end.");
      if (!try_step(step, tolerance_on_the_way))
        step /= 8;
      else if (cannot_improve())
        return y_;
      else
        step = std::min(longest_, step * next_growth());
    }
    throw failure::steady_state_not_found(max_norm(system_, y_));
  }

private:
  /// An offset is no part of the size.
  [[nodiscard]] Tolerances tolerance(double relative) const
  {
    Tolerances all{.rows = run_.scale.rows()};
    for (std::size_t k = 0; const Extent &extent : run_.extents_of(y_, y_).components) {
      const double size = std::max(
          extent.spread(), 1e-6 * std::max(extent.magnitude(), first_.components[k].magnitude()));
      if (const auto absolute = run_.scale.components[k++].fixed_tolerance())
        all.components.push_back(
            {*absolute * relative / run_.settings.relative_tolerance + 1e-290, relative});
      else
        all.components.push_back({relative * size + 1e-290, relative, extent.lowest});
    }
    return all;
  }

  [[nodiscard]] bool is_at_rest(double relative) const
  {
    const Tolerances allowed = tolerance(relative);
    return max_norm(system_, y_.size(), [&](std::size_t i) {
             return last_change_[i] / (allowed.allowed(i, y_[i]) + 1e-13 * std::abs(y_[i]));
           }) <= 1;
  }

  [[nodiscard]] bool cannot_improve() const
  {
    return is_at_rest(run_.settings.relative_tolerance) &&
           system_.is_force_rounding(t_, y_, tolerance(1).components.front().absolute);
  }

  /// Near rest, ten steps reach the longest.
  [[nodiscard]] double next_growth() const
  {
    const bool is_near_rest = is_at_rest(tolerance_on_the_way / 100) && has_slowed_;
    return is_near_rest ? std::pow(system_.largest_condition(), 0.1) : 4;
  }

  /// Takes the longest steps, and returns whether one of them has changed nothing.
  bool try_to_finish()
  {
    const double relative = run_.settings.relative_tolerance;
    for (int attempt = 0; attempt < 4; ++attempt) {
      if (!try_step(longest_, share_of_the_last_step * relative))
        return false;
      if (is_at_rest(relative))
        return true;
    }
    return false;
  }

  /// An iteration that has gone astray may seem to converge, beside the size of its own values.
  [[nodiscard]] bool is_beyond_reach(std::span<const double> change, double step)
  {
    if (system_.has_constant_radii())
      return false;
    std::vector<double> force(y_.size());
    run_.evaluate(t_, y_, force);
    return max_norm(system_, change) >
           1e3 * (step * max_norm(system_, force) + max_norm(system_, y_));
  }

  bool try_step(double step, double relative)
  {
    std::vector<double> change = zeros_;
    const bool has_converged = newton_.solve({.t = t_,
                                              .a = step,
                                              .lasting_a = step,
                                              .y = y_,
                                              .known = zeros_,
                                              .tolerance = tolerance(relative),
                                              .expected_error = 1 / relative,
                                              .most_iterations = 40},
                                             change);
    run_.evaluations.count_whole(newton_.take_evaluations());

    // A step that is too long for a growing mode turns it round, towards an unstable state.
    const auto product = [&](const auto &a, const auto &b) {
      return weighted_sum(system_, a.size(), [&](std::size_t i) { return a[i] * b[i]; });
    };
    has_slowed_ = product(change, change) <= product(last_change_, last_change_);
    if (!has_converged || is_beyond_reach(change, step) ||
        (step < longest_ && !has_slowed_ && product(change, last_change_) < 0))
      return false;
    std::transform(y_.begin(), y_.end(), change.begin(), y_.begin(), std::plus());
    last_change_ = std::move(change);
    return true;
  }

  Run &run_;
  SplitSystem &system_;
  Newton newton_;
  double t_;
  double shortest_; ///< the first step, which is the time scale of the stiffest mode
  double longest_;  ///< that the solves of the system can take
  std::vector<double> y_, zeros_, last_change_;
  Extents first_;
  bool has_slowed_ = false;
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
  std::vector<double> y = PseudoTransient(run, t, radii.whole).settle();

  // To the system, this is a step of unit length that has changed nothing.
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
  if (const std::string fault = system.diagnose(t, y); !fault.empty())
    throw failure::no_steady_state(
        "the only one that has been found has data that are not valid.\n" + fault);

  run.y = std::move(y);
  run.t = t - run.origin;
  run.record(radii);
  ++run.statistics.steps;
  ++run.statistics.steps_by_method[static_cast<int>(Method::steady)];
  return {.time = t, .step_size = run.duration(), .accepted = true};
}

} // namespace mrock
