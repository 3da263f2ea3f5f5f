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

} // namespace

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
  for (iterations_ = 1; iterations_ <= stage.most_iterations; ++iterations_) {
    set_residual(stage, increment);
    if (std::isinf(max_norm(system_, update_)))
      return false;
    if (rate > slow_rate && system_.linearise(stage.t, point_, stage.a, rate > 1))
      anderson_.forget();
    const double reduction = std::clamp(0.5 / expected, tightest_reduction, loosest_reduction);
    const double left = system_.solve_whole({stage.a, stage.lasting_a, reduction}, update_);
    const double before = std::exchange(size, size_of_update(stage, increment));
    if (!(size < divergence * least_size) || !(left < HUGE_VAL))
      return false;
    least_size = std::min(least_size, size);

    rate = std::max(left, size / before);
    const bool knows_rate = is_linear || iterations_ > 1;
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
