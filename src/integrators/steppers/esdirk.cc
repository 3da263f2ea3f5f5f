#include "integrators/steppers/esdirk.h"

#include "integrators/steppers/step_work.h"

#include <numbers>

namespace mrock {
namespace {

/// The cubic through the stages starts with about tau^3 times the third derivative. With this share
/// of that as the estimate, the errors of all steps add up to about the tolerance.
constexpr double share_in_the_estimate = 0.04;

/// The errors of the iterations add up too. A fixed step may be far more accurate than any
/// tolerance says.
constexpr double share_of_an_iteration = 0.04;
constexpr double share_in_a_fixed_step = 1e-5;

const Esdirk &esdirk()
{
  static const Esdirk method;
  return method;
}

ImplicitStage stage_of(const StepWork &work, double fraction, double diagonal,
                       std::span<const double> known)
{
  const StepOptions &options = work.options;
  const double tau = work.interval.length();
  const double lasting =
      options.longest_step * std::exp2(std::round(std::log2(tau / options.longest_step)));
  const double share = options.is_fixed ? share_in_a_fixed_step : share_of_an_iteration;
  Tolerances tolerance = options.tolerance;
  for (Tolerance &own : tolerance.components)
    own = {share * own.absolute, share * own.relative, own.level};
  return {.t = work.interval.at(fraction),
          .a = diagonal * tau,
          .lasting_a = diagonal * lasting,
          .y = work.y,
          .known = known,
          .tolerance = std::move(tolerance),
          .most_iterations = options.is_fixed ? 100U : 12U};
}

/// It need only give the size of the change.
bool take_euler_step(StepWork &work)
{
  work.spare[0].assign(work.y.size(), 0.0);
  std::fill(work.result.begin(), work.result.end(), 0.0);
  ImplicitStage stage = stage_of(work, 1, 1, work.spare[0]);
  for (Tolerance &own : stage.tolerance.components)
    own.relative = 0.1;
  stage.expected_error = 1e6;
  return work.newton.solve(stage, work.result);
}

/// Sets the increment of stage j, by the polynomial through those before it.
void guess(const std::array<std::vector<double> *, 4> &increments, std::size_t j)
{
  const std::array<double, 4> &c = esdirk().fractions;
  std::vector<double> &guessed = *increments[j];
  std::fill(guessed.begin(), guessed.end(), 0.0);
  for (std::size_t k = 1; k < j; ++k) {
    const double weight = c[j] / c[k] * (j == 3 ? (c[j] - c[3 - k]) / (c[k] - c[3 - k]) : 1);
    for (std::size_t i = 0; i < guessed.size(); ++i)
      guessed[i] += weight * (*increments[k])[i];
  }
}

/// Leaves the increments of the stages in the interpolant and in the result.
bool take_stages(StepWork &work, double natural_change)
{
  const Esdirk &method = esdirk();
  const double tau = work.interval.length();
  const std::size_t size = work.y.size();
  work.interpolant.fractions = {method.fractions[1], method.fractions[2]};
  auto &[first, second] = work.interpolant.increments;
  const std::array<std::vector<double> *, 4> increments{nullptr, &first, &second, &work.result};
  std::array<std::vector<double>, 4> &changes = work.spare; // tau times the force of each stage
  std::vector<double> &point = work.error;

  // The system hears of each stage once, for its account of the heat.
  const auto show = [&](double c, std::span<const double> y, std::vector<double> &force) {
    force.resize(size);
    work.system.stages({{work.interval.at(c)}, {Stage::evaluation(y, force)}});
  };
  show(0, work.y, changes[0]);
  for (double &change : changes[0])
    change *= tau;
  std::vector<double> known(size);
  for (std::size_t j = 1; j < 4; ++j) {
    std::fill(known.begin(), known.end(), 0.0);
    for (std::size_t k = 0; k < j; ++k)
      for (std::size_t i = 0; i < size; ++i)
        known[i] += method.matrix[j][k] * changes[k][i];
    std::vector<double> &increment = *increments[j];
    increment.resize(size);
    guess(increments, j);
    ImplicitStage stage = stage_of(work, method.fractions[j], method.gamma, known);
    stage.expected_error = std::pow(natural_change / 2, j) / stage.tolerance.relative();
    if (!work.newton.solve(stage, increment))
      return false;
    std::transform(work.y.begin(), work.y.end(), increment.begin(), point.begin(), std::plus());
    show(method.fractions[j], point, changes[j]);
    for (std::size_t i = 0; i < size; ++i) // the force itself would magnify the iteration's error
      changes[j][i] = (increment[i] - known[i]) * (1 / method.gamma);
  }
  return true;
}

} // namespace

// R(infinity) = 0 asks for a root of 6 g^3 - 18 g^2 + 9 g - 1, and the middle one is A-stable. The
// second stage is the trapezoidal rule. The rest follows from the orders, once the third has a
// time.
Esdirk::Esdirk()
    : gamma(1 + std::numbers::sqrt2 * std::cos(std::acos(2 * std::numbers::sqrt2 / 3) / 3 -
                                               2 * std::numbers::pi / 3)),
      fractions{0, 2 * gamma, 0.4, 1}
{
  const double a = fractions[1];
  const double b = fractions[2];
  const double third = b * (b - 2 * gamma) / (2 * a);
  const double of_a = ((1.0 / 3 - gamma) - b * (0.5 - gamma)) / (a * (a - b));
  const double of_b = ((1.0 / 3 - gamma) - a * (0.5 - gamma)) / (b * (b - a));
  matrix = {{{},
             {gamma, gamma},
             {b - gamma - third, third, gamma},
             {1 - gamma - of_a - of_b, of_a, of_b, gamma}}};
}

void EsdirkScheme::take(StepWork &work) const
{
  const bool is_euler = work.plan.is_first_order;
  work.has_converged = is_euler
                           ? take_euler_step(work)
                           : take_stages(work, natural_change(work.options.tolerance.relative()));
  work.weights.assign(esdirk().matrix[3].begin(), esdirk().matrix[3].end());
  for (double &weight : work.weights)
    weight *= work.interval.length();

  std::fill(work.error.begin(), work.error.end(), 0.0);
  if (work.has_converged && !is_euler)
    work.interpolant.leading_coefficients(share_in_the_estimate, work.result, work.error);
  for (std::size_t i = 0; i < work.y.size(); ++i)
    work.result[i] = work.has_converged ? work.result[i] + work.y[i] : NAN;
}

// The controller holds the estimate at 0.51 of 1.5 rtol y.
double EsdirkScheme::natural_change(double tolerance) const
{
  return std::cbrt(0.51 * 1.5 * tolerance / share_in_the_estimate);
}

double implicit_step_cost(ImplicitRole &system, double tau)
{
  return 3 * system.implicit_stage_cost(esdirk().gamma * tau);
}

bool favours_lasting_steps(ImplicitRole &system, double tau)
{
  return system.favours_lasting_solves(esdirk().gamma * tau);
}

} // namespace mrock
