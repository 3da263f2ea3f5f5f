#include "integrators/steppers/newton.h"

#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

/// An iteration that leaves more of its error than this asks for a new Jacobian.
constexpr double slow_rate = 0.25;

/// An update this far below the tolerance ends the iteration, whatever its rate.
constexpr double negligible_update = 0.01;

/// An iteration has diverged once its update is this much larger than its least one.
constexpr double divergence = 1e3;

/// Bounds on the share of its error that a linear solve may leave. A nonlinear stage takes another
/// iteration anyway, so more digits would be wasted on it.
constexpr double loosest_reduction = 0.03;
constexpr double tightest_linear_reduction = 1e-8;
constexpr double tightest_nonlinear_reduction = 1e-3;

/// No update can be asked to fall below the rounding of the increment, or that of the value.
constexpr double rounding_of_the_increment = 1e-12;
constexpr double rounding_of_the_value = 4e-15;

/// The errors of the iterations add up, like those of the steps. A fixed step may be far more
/// accurate than any tolerance says.
constexpr double share_of_an_iteration = 0.04;
constexpr double share_in_a_fixed_step = 1e-5;

/// An adaptive step that converges slowly had better be shortened. A fixed one has no other try.
constexpr unsigned most_adaptive_iterations = 12;
constexpr unsigned most_fixed_iterations = 100;

} // namespace

double lasting_step(double wanted, double share, double longest)
{
  constexpr double slack = 0.2; // in octaves; the controller has kept more in hand
  const double top = first_lasting_a * longest / share;
  const double octaves = std::min(std::log2(wanted / top) + slack, std::log2(longest / top) + 1e-9);
  return top * std::exp2(std::floor(octaves));
}

ImplicitStage ImplicitStage::of(const StepRequest &request, double fraction, double a,
                                std::span<const double> known)
{
  constexpr double rounding_of_a_step = 1e-11;
  const StepOptions &options = request.options;
  const double top = first_lasting_a * options.longest_step;
  const double lasting = top * std::exp2(std::round(std::log2(a / top)));
  const double share = options.is_fixed ? share_in_a_fixed_step : share_of_an_iteration;
  Tolerances tolerance = options.tolerance;
  for (Tolerance &own : tolerance.components)
    own = {share * own.absolute, share * own.relative, own.level};
  return {.t = request.interval.at(fraction),
          .a = std::abs(a - lasting) < rounding_of_a_step * a ? lasting : a,
          .lasting_a = lasting,
          .y = request.y,
          .known = known,
          .tolerance = std::move(tolerance),
          .most_iterations = options.is_fixed ? most_fixed_iterations : most_adaptive_iterations};
}

double Newton::cost(double a) const
{
  constexpr double usual_iterations = 2; // that the system has counted on, unless it is linear
  return system_.implicit_stage_cost(a) * std::max(1.0, iterations_ / usual_iterations);
}

bool Newton::solve_by_continuation(const ImplicitStage &stage, std::span<double> increment)
{
  constexpr int most_tries = 400;
  constexpr double least_stride = 1e-9;
  if (solve(stage, increment))
    return true;
  std::vector<double> reached(increment.size(), 0.0);
  std::vector<double> known(increment.size());
  ImplicitStage part = stage;
  part.known = known;
  part.most_iterations = 2 * most_adaptive_iterations;
  double share = 0;
  double stride = 0.25;
  for (int k = 0; k < most_tries && stride > least_stride; ++k) {
    const double next = std::min(share + stride, 1.0);
    std::ranges::transform(stage.known, known.begin(), [&](double value) { return next * value; });
    part.a = part.lasting_a = next * stage.a;
    std::ranges::copy(reached, increment.begin());
    if (!solve(part, increment)) {
      stride /= 4;
      continue;
    }
    if (next == 1)
      return true;
    std::ranges::copy(increment, reached.begin());
    share = next;
    stride *= 1.5;
  }
  return false;
}

void Newton::set_residual(const ImplicitStage &stage, std::span<const double> increment)
{
  point_.resize(increment.size());
  update_.resize(increment.size());
  std::transform(stage.y.begin(), stage.y.end(), increment.begin(), point_.begin(), std::plus());
  system_.stage(stage.t, Stage::evaluation(point_, update_));
  ++evaluations_;
  for (std::size_t i = 0; i < increment.size(); ++i)
    update_[i] = (stage.known[i] + stage.a * update_[i]) - increment[i];
}

double Newton::size_of_update(const ImplicitStage &stage, std::span<const double> increment)
{
  weights_.resize(increment.size());
  const std::size_t rows = increment.size() / stage.tolerance.components.size();
  double size = 0;
  for (std::size_t first = 0; const Tolerance tolerance : stage.tolerance.components) {
    const double noise = rounding_of_the_increment * max_norm(system_, rows, [&](std::size_t row) {
                           return increment[first + row] + update_[first + row];
                         });
    size = std::max(size, max_norm(system_, rows, [&](std::size_t row) {
                      const std::size_t i = first + row;
                      const double value = point_[i] + update_[i];
                      weights_[i] = 1 / (tolerance.allowed(value) + noise +
                                         rounding_of_the_value * std::abs(value));
                      return weights_[i] * update_[i];
                    }));
    first += rows;
  }
  return size;
}

bool Newton::solve(const ImplicitStage &stage, std::span<double> increment)
{
  const bool is_linear = system_.has_constant_radii();
  const double tightest_reduction =
      is_linear ? tightest_linear_reduction : tightest_nonlinear_reduction;
  anderson_.forget();
  double expected = stage.expected_error;
  double size = HUGE_VAL;
  double least_size = HUGE_VAL;
  double rate = 1;
  rate_ = stage.known_rate;
  for (iterations_ = 1; iterations_ <= stage.most_iterations; ++iterations_) {
    set_residual(stage, increment);
    if (std::isinf(max_norm(system_, update_)))
      return false;
    if (rate > slow_rate && system_.linearise(stage.t, point_, stage.a, rate > 1))
      anderson_.forget();
    const double reduction = std::clamp(0.5 / expected, tightest_reduction, loosest_reduction);
    const double left = system_.solve_whole({stage.a, stage.lasting_a, reduction}, update_);
    const bool is_restrained = system_.restrain_update(stage.a, point_, update_);
    const double before = std::exchange(size, size_of_update(stage, increment));
    if (is_restrained && size > negligible_update && left < HUGE_VAL) { // it starts anew from there
      std::ranges::transform(increment, update_, increment.begin(), std::plus());
      anderson_.forget();
      expected = size * slow_rate;
      size = least_size = rate = HUGE_VAL;
      continue;
    }
    if (!(size < divergence * least_size) || !(left < HUGE_VAL))
      return false;
    least_size = std::min(least_size, size);

    rate = std::max(left, size / before);
    if (before < HUGE_VAL)
      rate_ = rate;
    const bool trusts_known_rate = iterations_ == 1 && stage.known_rate < slow_rate;
    if (trusts_known_rate && !is_linear)
      rate = std::max(rate, stage.known_rate);
    const bool knows_rate = is_linear || before < HUGE_VAL || trusts_known_rate;
    expected = size * (knows_rate ? rate : slow_rate / 4);
    if (size <= negligible_update || (knows_rate && rate < 1 && expected <= 1 - rate)) {
      std::transform(increment.begin(), increment.end(), update_.begin(), increment.begin(),
                     std::plus());
      return true;
    }
    anderson_.advance(increment, update_, weights_);
  }
  return false;
}

} // namespace mrock
