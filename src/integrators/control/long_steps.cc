#include "integrators/control/long_steps.h"

#include "integrators/numerics/norms.h"

namespace mrock {

namespace {

/// Steps that grow fourfold reach the longest in some twenty attempts. This leaves room for
/// setbacks.
constexpr unsigned most_attempts = 100;

/// No error adds up here, and nothing else checks the last step.
constexpr double share_of_the_last_step = 0.01;

/// The steps on the way need only lead to the right place.
constexpr double tolerance_on_the_way = 1e-2;

/// Of the radius, times the duration. A conductivity that vanishes at the guess may leave as much.
constexpr double no_stiffness = 1e-12;

/// A component that ends uniform has no spread, and is measured by this share of its magnitude.
constexpr double least_share_of_the_magnitude = 1e-6;

} // namespace

LongSteps::LongSteps(Run &run, double t, double radius)
    : run_(run), system_(run.system), newton_(run.system), t_(t),
      shortest_(radius * run.duration() > no_stiffness ? 1 / radius : run.duration()),
      longest_(system_.largest_condition() * shortest_), y_(run.y), zeros_(y_.size(), 0.0),
      last_change_(zeros_), largest_(run.extents_of(y_, y_))
{}

void LongSteps::start_from(std::span<const double> y)
{
  y_.assign(y.begin(), y.end());
  last_change_ = zeros_;
}

// An offset is no part of the size.
Tolerances LongSteps::tolerance(double relative) const
{
  Tolerances all{.rows = run_.scale.rows()};
  for (std::size_t k = 0; const Extent &extent : run_.extents_of(y_, y_).components) {
    const double size = std::max(
        extent.spread(), least_share_of_the_magnitude *
                             std::max(extent.magnitude(), largest_.components[k].magnitude()));
    if (const auto absolute = run_.scale.components[k++].fixed_tolerance())
      all.components.push_back(
          {*absolute * relative / run_.settings.relative_tolerance + 1e-290, relative});
    else
      all.components.push_back({relative * size + 1e-290, relative, extent.lowest});
  }
  return all;
}

double LongSteps::size_of(std::span<const double> change, double relative) const
{
  const Tolerances allowed = tolerance(relative);
  return max_norm(system_, y_.size(), [&](std::size_t i) {
    return change[i] / (allowed.allowed(i, y_[i]) + 1e-13 * std::abs(y_[i]));
  });
}

double LongSteps::distance_to(std::span<const double> other) const
{
  double distance = 0;
  const Extents others = run_.extents_of(other, other);
  for (std::size_t k = 0; const Extent &own : run_.extents_of(other, y_).components) {
    const Extent &first = largest_.components[k];
    const Extent &second = others.components[k++];
    const double range = std::max({own.highest, first.highest, second.highest}) -
                         std::min({own.lowest, first.lowest, second.lowest});
    if (own.change > 0)
      distance = std::max(
          distance, own.change / std::max(range, least_share_of_the_magnitude * own.magnitude()));
  }
  return distance;
}

bool LongSteps::cannot_improve() const
{
  return is_at_rest(run_.settings.relative_tolerance) &&
         system_.is_force_rounding(t_, y_, tolerance(1).components.front().absolute);
}

// An iteration that has gone astray may seem to converge, beside the size of its own values.
bool LongSteps::is_beyond_reach(std::span<const double> change, double step)
{
  if (system_.has_constant_radii())
    return false;
  std::vector<double> force(y_.size());
  run_.evaluate(t_, y_, force);
  return max_norm(system_, change) >
         1e3 * (step * max_norm(system_, force) + max_norm(system_, y_));
}

bool LongSteps::try_step(double step, double relative)
{
  system_.begin_step(t_, t_, y_);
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
  std::ranges::transform(y_, change, y_.begin(), std::plus());
  last_change_ = std::move(change);
  for (std::size_t k = 0; const Extent &now : run_.extents_of(y_, y_).components) {
    Extent &largest = largest_.components[k++];
    largest = {std::min(largest.lowest, now.lowest), std::max(largest.highest, now.highest)};
  }
  return true;
}

// The longest steps, until one of them has changed nothing. A process that is slower than they are
// long changes as much in each, however little that is. Then they must grow, at some loss of
// digits.
bool LongSteps::finish()
{
  constexpr int most_steps = 20;
  constexpr double contraction = 0.3;
  constexpr double noise = 1e-11;
  constexpr double hardest_condition = 1e15;
  const double relative = run_.settings.relative_tolerance;
  double step = longest_;
  double before = HUGE_VAL;
  for (int attempt = 0; attempt < most_steps; ++attempt) {
    if (!try_step(step, share_of_the_last_step * relative))
      return false;
    const double size = size_of(last_change_, relative);
    const bool may_grow = step < hardest_condition * shortest_;
    const bool contracts = size <= contraction * before;
    if (contracts ? before <= 1 && size <= share_of_the_last_step : !may_grow && size <= 1)
      return true;
    if (size <= 1 && is_at_rest(noise))
      return true;
    if (!contracts && may_grow)
      step *= 30;
    before = contracts ? size : HUGE_VAL;
  }
  return false;
}

bool LongSteps::jump()
{
  const Extents before = largest_;
  const bool is_found = try_step(longest_, tolerance_on_the_way) && finish() && is_valid();
  largest_ = before; // its values may have been far off
  return is_found;
}

bool LongSteps::approach()
{
  double step = shortest_;
  for (unsigned attempt = 0; attempt < most_attempts; ++attempt) {
    if (step == longest_)
      return jump();
    if (!try_step(step, tolerance_on_the_way)) {
      step /= 8;
      continue;
    }
    if (cannot_improve())
      return is_valid();
    if (!is_defined(system_.spectral_radii(t_, y_)))
      return false;
    if (const SideSpectra side = system_.side_spectra();
        step * std::max(side.growth, side.frequency) > 1)
      return false;
    const bool is_near_rest = is_at_rest(tolerance_on_the_way / 100) && has_slowed_;
    step =
        std::min(longest_, step * (is_near_rest ? std::pow(system_.largest_condition(), 0.1) : 4));
  }
  return false;
}

} // namespace mrock
