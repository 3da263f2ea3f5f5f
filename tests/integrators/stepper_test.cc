#include "integrators/problems.h"
#include "integrators/steppers/rkc.h"
#include "integrators/steppers/rock2.h"
#include "integrators/steppers/stabilized_stepper.h"

#include <gmock/gmock.h>

namespace mrock::test {
namespace {

constexpr std::array multirate_methods{Method::mrkc, Method::mrock2};

/// The result of one step across [0, 1].
double unit_step(const Problem &problem, const StepPlan &plan)
{
  OdeSystem system = problem.system();
  StepResult result;
  Vector y = problem.initial_state;
  StabilizedStepper(system).attempt({plan, {0, 1}, y}, result);
  return result.y[0];
}

/// RKC's polynomial P(z) = T_m(w0 + w1 z) / T_m(w0), in closed form.
struct RkcPolynomial {
  unsigned m;
  double w0 = 1 + 0.05 / (m * m);
  double value = chebyshev(w0);
  double slope = m * std::sinh(m * std::acosh(w0)) / std::sqrt(w0 * w0 - 1);

  [[nodiscard]] double chebyshev(double x) const
  {
    return x <= 1 ? std::cos(m * std::acos(x)) : std::cosh(m * std::acosh(x));
  }
  double operator()(double z) const { return chebyshev(w0 + value / slope * z) / value; }

  /// P''(0), by Chebyshev's differential equation.
  [[nodiscard]] double alpha() const
  {
    return (m * m * value - w0 * slope) / (w0 * w0 - 1) * value / (slope * slope);
  }
};

/// The stability function that Benninghoff and Vilmart derive, for tau = 1.
double stability_function(const StepPlan &plan, double lambda, double zeta)
{
  const RkcPolynomial inner{plan.m};
  const double z = plan.eta * lambda;
  const double phi = (inner(z) - 1) / z;
  if (plan.method == Method::mrkc)
    return RkcPolynomial{plan.s}(phi * (lambda + zeta));
  return rock2(plan.s).recurrence.amplification(phi * (lambda + zeta) *
                                                (1 - z * inner.alpha() * phi / 2));
}

double outer_length(Method method, unsigned s)
{
  return is_second_order(method) ? rock2(s).recurrence.stability_length : rkc_beta * s * s;
}

/// The radii just below the largest that s and m stages allow in a step of size one.
SpectralRadii largest_radii(const StageRule &rule, unsigned s, unsigned m)
{
  const double length = outer_length(rule.method, s);
  const double eta =
      rule.averaging == Averaging::relaxed ? 2.8 / length : 6 / length * m * m / (m * m - 1);
  return {.slow = (1 - 1e-9) * length / (is_second_order(rule.method) ? 1.35 : 1),
          .fast = (1 - 1e-9) * rkc_beta * m * m / eta};
}

/// The largest |y| after a step of the test equation, over zeta and eta lambda <= -separation.
double largest_amplification(const StageRule &rule, unsigned s, unsigned m, double separation)
{
  const SpectralRadii radii = largest_radii(rule, s, m);
  const StepPlan plan = rule.plan(1, radii);
  EXPECT_EQ(plan.s, s);
  EXPECT_EQ(plan.m, m);
  const double nearest = separation / plan.eta;
  double largest = 0;
  for (const double slow_share : {0.0, 0.5, 1.0})
    for (int k = 0; k <= 60; ++k) { // densest at small |lambda|, where the margin is least
      const double lambda = -nearest - (radii.fast - nearest) * std::pow(k / 60.0, 4);
      const double y = unit_step(test_equation(lambda, -slow_share * radii.slow), plan);
      largest = std::isnan(y) ? HUGE_VAL : std::max(largest, std::abs(y));
    }
  return largest;
}

TEST(MultirateStep, EqualsTheStabilityFunctionOnTheTestEquation)
{
  for (const Method method : multirate_methods)
    for (const unsigned s : {3, 10, 40})
      for (const unsigned m : {2, 5, 30}) {
        const StageRule rule{.method = method};
        const SpectralRadii radii = largest_radii(rule, s, m);
        const StepPlan plan = rule.plan(1, radii);
        for (const double lambda : {-0.01 * radii.fast, -0.37 * radii.fast, -radii.fast})
          for (const double zeta : {0.0, -0.4 * radii.slow, -radii.slow})
            EXPECT_NEAR(unit_step(test_equation(lambda, zeta), plan),
                        stability_function(plan, lambda, zeta), 1e-8)
                << name_of(method) << ", s = " << s << ", m = " << m;
      }
}

TEST(MultirateStep, IsStableUnderTheStandardRule)
{
  for (const Method method : multirate_methods)
    for (const unsigned s : {3, 4, 10, 40})
      for (const unsigned m : {2, 3, 4, 10, 50, 200})
        EXPECT_LE(largest_amplification({.method = method}, s, m, 0), 1 + 1e-12)
            << name_of(method) << ", s = " << s << ", m = " << m;
}

TEST(MultirateStep, IsStableUnderTheRelaxedRuleWhenTheScalesAreSeparated)
{
  for (const Method method : multirate_methods)
    for (const unsigned s : {3, 4, 10, 40})
      for (const unsigned m : {3, 4, 10, 50, 200})
        EXPECT_LE(largest_amplification({method, Averaging::relaxed}, s, m, 8), 1 + 1e-12)
            << name_of(method) << ", s = " << s << ", m = " << m;
}

TEST(MultirateStep, IsUnstableUnderTheRelaxedRuleWhenTheScalesMeet)
{
  EXPECT_GT(largest_amplification({Method::mrock2, Averaging::relaxed}, 10, 10, 0), 10);
}

TEST(Step, CountsTheEvaluationsThatItMakes)
{
  for (const Method method : all_methods) {
    Evaluations calls;
    OdeSystem system = scalar(
                           1, [&](double, double) { return 0.0 * ++calls.fast; },
                           [&](double, double) { return 0.0 * ++calls.slow; })
                           .system();
    StepResult result;
    Vector y{1};
    StabilizedStepper(system).attempt(
        {StageRule{.method = method}.plan(1, {100, 1e4, 1e4}), {0, 1}, y}, result);
    EXPECT_EQ(result.evaluations.slow, calls.slow) << name_of(method);
    EXPECT_EQ(result.evaluations.fast, calls.fast) << name_of(method);
  }
}

TEST(ImplicitStep, IsExactForAParabolaAlsoWithinTheStep)
{
  std::size_t calls = 0;
  Problem problem = scalar(0, no_force, [&](double t, double) { return ++calls, 2 * t; });
  OdeSystem system = problem.system();
  const auto stepper = definition(Method::implicit).implicit->make_stepper(system);
  StepResult result;
  stepper->attempt({{Method::implicit}, {0, 1}, problem.initial_state}, result);
  EXPECT_TRUE(result.has_converged);
  EXPECT_NEAR(result.y[0], 1, 1e-13);
  EXPECT_NEAR(result.error[0], 0, 1e-13);
  EXPECT_NEAR(stepper->interpolate(0.7, problem.initial_state, result.y)[0], 0.49, 1e-13);
  EXPECT_EQ(stepper->estimate_order(), 3);
  EXPECT_THAT(result.evaluations.slow, testing::AllOf(testing::Ge(7), testing::Le(calls)));
}

TEST(Step, EstimatesRock2sErrorByTheLastCorrection)
{
  // For y' = 2 t, the correction tau sigma1 (1 - sigma2 / sigma1^2) (f_{s-1} - f_{s-2}) is known.
  for (const unsigned s : {3, 20}) {
    OdeSystem system = scalar(0, no_force, [](double t, double) { return 2 * t; }).system();
    StepResult result;
    Vector y{0};
    StabilizedStepper(system).attempt({{.method = Method::rock2, .s = s}, {0, 1}, y}, result);
    EXPECT_NEAR(result.y[0], 1, 1e-13);
    EXPECT_NEAR(std::abs(result.error[0]),
                2 * (rock2(s).sigma2 - rock2(s).sigma1 * rock2(s).sigma1), 1e-13);
  }
}

TEST(Step, StaysStableAndNearRoundOffWithManyStages)
{
  const Problem ramp = scalar(1, no_force, [](double, double) { return 1.0; });
  for (const Method method : all_methods)
    for (const unsigned s : {100, 500, 1000}) {
      SCOPED_TRACE(testing::Message() << name_of(method) << ", s = " << s);
      const StageRule rule{.method = method, .outer_stages = s};
      EXPECT_NEAR(unit_step(ramp, rule.plan(1, {})), 2, is_second_order(method) ? 1e-12 : 1e-11);
      const double zeta = -outer_length(method, s) / (method == Method::mrock2 ? 1.35 : 1);
      EXPECT_LE(std::abs(unit_step(test_equation(0, zeta), rule.plan(1, {}))), 1);
    }
}

/// Checks the order that fixed steps of 1/400, 1/800 and 1/1600 show at t = 1.
void expect_design_order(const Problem &problem, const Vector &exact)
{
  for (const Method method : all_methods) {
    Vector errors;
    for (const double steps : {400, 800, 1600})
      errors.push_back(
          distance(solve(problem, {.step_size = 1 / steps, .method = method}).state, exact));
    for (const double ratio : {errors[0] / errors[1], errors[1] / errors[2]})
      EXPECT_NEAR(std::log2(ratio), is_second_order(method) ? 2 : 1, 0.1) << name_of(method);
  }
}

TEST(EveryMethod, HasItsOrderOnANonlinearSystem)
{
  expect_design_order(van_der_pol(1), runge_kutta_reference(van_der_pol(1), 1, 2000));
}

TEST(EveryMethod, KeepsItsOrderWhenBothPartsDependOnTime)
{
  expect_design_order(prothero_robinson(-2), {std::cos(1)});
}

TEST(EveryMethod, KeepsItsOrderOnAnInsulatedChainWithTheSourceCosT)
{
  const Chain chain{.source = [](double t, double) { return std::cos(t); },
                    .conductivity = [](double) { return 0.1; }};
  expect_design_order(chain.problem(), Vector(6, std::sin(1)));
}

} // namespace
} // namespace mrock::test
