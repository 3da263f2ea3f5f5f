#include "integrators/steppers/esdirk.h"

#include "integrators/steppers/interpolant.h"
#include "integrators/steppers/newton.h"
#include "integrators/steppers/time_stepper.h"

#include <numbers>

namespace mrock {
namespace {

/// The cubic through the stages starts with about tau^3 times the third derivative. With this share
/// of that as the estimate, the errors of all steps add up to about the tolerance.
constexpr double share_in_the_estimate = 0.04;

/// In the estimate, relative to the solution. The weights of the cubic magnify that of the stages.
constexpr double rounding_in_the_estimate = 100 * std::numeric_limits<double>::epsilon();

const Esdirk &esdirk()
{
  static const Esdirk method;
  return method;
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

} // namespace

// The controller holds the estimate at 0.51 of 1.5 rtol y.
double esdirk_natural_change(double tolerance)
{
  return std::cbrt(0.51 * 1.5 * tolerance / share_in_the_estimate);
}

double EsdirkStepper::cost(const StepPlan & /*plan*/, double tau) const
{
  return 3 * system_.implicit_stage_cost(esdirk().gamma * tau);
}

std::optional<double> EsdirkStepper::preferred_step(double wanted, double longest) const
{
  if (!system_.favours_lasting_solves(esdirk().gamma * wanted))
    return std::nullopt;
  return lasting_step(wanted, first_lasting_a, longest);
}

void EsdirkStepper::take_step(const StepRequest &request, StepResult &result)
{
  const bool is_euler = request.plan.is_first_order;
  result.cost = 0;
  result.has_converged = is_euler ? take_euler_step(request, result) : take_stages(request, result);
  result.weights.assign(esdirk().matrix[3].begin(), esdirk().matrix[3].end());
  for (double &weight : result.weights)
    weight *= request.interval.length();

  std::fill(result.error.begin(), result.error.end(), 0.0);
  if (result.has_converged && !is_euler)
    interpolant_.leading_coefficients(share_in_the_estimate, result.y, result.error);
  for (std::size_t i = 0; i < request.y.size(); ++i)
    result.y[i] = result.has_converged ? result.y[i] + request.y[i] : NAN;

  result.rounding = rounding_in_the_estimate;
  result.evaluations = {};
  result.evaluations.count_whole(result.weights.size() + newton_.take_evaluations());
}

bool EsdirkStepper::take_stages(const StepRequest &request, StepResult &result)
{
  const double step_change = esdirk_natural_change(request.options.tolerance.relative());
  const Esdirk &method = esdirk();
  const double tau = request.interval.length();
  const std::size_t size = request.y.size();
  interpolant_.fractions = {method.fractions[1], method.fractions[2]};
  auto &[first, second] = interpolant_.increments;
  const std::array<std::vector<double> *, 4> increments{nullptr, &first, &second, &result.y};
  std::vector<double> &point = result.error; // free until the estimate is made

  // The system hears of each stage once, for its account of the heat.
  const auto show = [&](double c, std::span<const double> y, std::vector<double> &force) {
    force.resize(size);
    system_.stages({{request.interval.at(c)}, {Stage::evaluation(y, force)}});
  };
  show(0, request.y, changes_[0]);
  for (double &change : changes_[0])
    change *= tau;
  residual_.assign(size, 0.0);
  std::vector<double> &known = known_;
  known.resize(size);
  for (std::size_t j = 1; j < 4; ++j) {
    std::fill(known.begin(), known.end(), 0.0);
    for (std::size_t k = 0; k < j; ++k)
      for (std::size_t i = 0; i < size; ++i)
        known[i] += method.matrix[j][k] * changes_[k][i];
    std::vector<double> &increment = *increments[j];
    increment.resize(size);
    guess(increments, j);
    ImplicitStage stage =
        ImplicitStage::of(request, method.fractions[j], method.gamma * tau, known);
    stage.expected_error = std::pow(step_change / 2, j) / stage.tolerance.relative();
    const bool has_converged = request.options.is_fixed && !system_.has_jumps()
                                   ? newton_.solve_by_continuation(stage, increment)
                                   : newton_.solve(stage, increment);
    result.cost += newton_.cost(stage.a);
    if (!has_converged)
      return false;
    std::transform(request.y.begin(), request.y.end(), increment.begin(), point.begin(),
                   std::plus());
    show(method.fractions[j], point, changes_[j]);
    for (std::size_t i = 0; i < size; ++i) { // the force itself would magnify the iteration's error
      const double implied = (increment[i] - known[i]) * (1 / method.gamma);
      residual_[i] += method.matrix[3][j] * (implied - tau * changes_[j][i]);
      changes_[j][i] = implied;
    }
  }
  result.residual = residual_;
  return true;
}

// This step need only give the size of the change, so one digit will do, from a guess of zero.
bool EsdirkStepper::take_euler_step(const StepRequest &request, StepResult &result)
{
  changes_[0].assign(request.y.size(), 0.0);
  std::fill(result.y.begin(), result.y.end(), 0.0);
  ImplicitStage stage = ImplicitStage::of(request, 1, request.interval.length(), changes_[0]);
  for (Tolerance &own : stage.tolerance.components)
    own.relative = 0.1;
  stage.expected_error = 1e6;
  return newton_.solve(stage, result.y);
}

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

} // namespace mrock
