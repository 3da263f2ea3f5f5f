#include "integrators/control/step_controller.h"
#include "integrators/numerics/spectral_radius.h"
#include "integrators/problems.h"

#include <gmock/gmock.h>

#include <numbers>

namespace mrock::test {
namespace {

TEST(StepController, StartsWithTheConventionalFormula)
{
  StepController controller;
  controller.restart(2);
  EXPECT_EQ(controller.proposal(), 2);
  controller.accept(2, 0.25);
  EXPECT_DOUBLE_EQ(controller.proposal(), 0.8 * 2 / 0.5);
}

TEST(StepController, UsesItsMemoryOnlyToShortenTheStep)
{
  const auto proposal_after = [](double error) {
    StepController controller;
    controller.restart(2);
    controller.accept(2, 0.25);
    controller.accept(3, error);
    return controller.proposal();
  };
  EXPECT_DOUBLE_EQ(proposal_after(0.81), 0.8 * 3 / 0.9 * (3.0 / 2) * (0.5 / 0.9));
  EXPECT_DOUBLE_EQ(proposal_after(0.16), 0.8 * 3 / 0.4);
}

TEST(StepController, ForgetsAtARejectionAndThenDoesNotGrowAtOnce)
{
  for (const double error : {0.81, 0.04}) {
    StepController controller;
    controller.restart(1);
    controller.accept(1, 0.25);
    controller.reject(1.5, 4);
    EXPECT_DOUBLE_EQ(controller.proposal(), 0.8 * 1.5 / 2);
    controller.accept(0.6, error);
    EXPECT_DOUBLE_EQ(controller.proposal(), error > 0.64 ? 0.8 * 0.6 / 0.9 : 0.6);
  }
}

TEST(StepController, BoundsTheChangeForEstimatesOfZeroAndInfinity)
{
  StepController controller;
  controller.restart(1);
  controller.accept(1, 0);
  EXPECT_DOUBLE_EQ(controller.proposal(), 5);
  controller.reject(5, HUGE_VAL);
  EXPECT_DOUBLE_EQ(controller.proposal(), 0.5);
}

/// Stands for the process that the estimates reduce over.
OdeSystem one_process()
{
  return test_equation(0, 0).system();
}

Vector rough_vector(std::size_t size)
{
  Vector values(size);
  for (std::size_t i = 0; i < size; ++i)
    values[i] = rough_value(i);
  return values;
}

void second_difference(std::span<const double> u, std::span<double> result)
{
  for (std::size_t i = 0; i < u.size(); ++i)
    result[i] = (i > 0 ? u[i - 1] : 0) - 2 * u[i] + (i + 1 < u.size() ? u[i + 1] : 0);
}

double second_difference_radius(std::size_t size)
{
  return 2 + 2 * std::cos(std::numbers::pi / (size + 1));
}

TEST(Lanczos, ApproachesTheRadiusOfTheSecondDifferenceFromBelow)
{
  const double exact = second_difference_radius(200);
  const auto estimate = [](unsigned iterations) {
    return lanczos_radius(one_process(), Vector(200, 1.0), second_difference, rough_vector(200),
                          iterations);
  };
  EXPECT_LT(estimate(5), estimate(20));
  EXPECT_LT(estimate(20), exact);
  EXPECT_GT(estimate(20), 0.99 * exact);
  EXPECT_NEAR(estimate(200), exact, 1e-10);
  EXPECT_EQ(estimate(20), estimate(20));
}

TEST(Lanczos, IsExactForTwoUnequalMasses)
{
  const Vector masses{0.1, 4};
  const VectorMap exchange = [&](auto u, auto result) {
    result[0] = (u[1] - u[0]) / masses[0];
    result[1] = (u[0] - u[1]) / masses[1];
  };
  EXPECT_NEAR(lanczos_radius(one_process(), masses, exchange, rough_vector(2), 30), 10.25, 1e-12);
}

TEST(Lanczos, GivesZeroForAnEmptyOrZeroMap)
{
  const VectorMap zero = [](auto, auto result) { std::fill(result.begin(), result.end(), 0.0); };
  EXPECT_EQ(lanczos_radius(one_process(), {}, zero, {}, 10), 0);
  EXPECT_EQ(lanczos_radius(one_process(), Vector(3, 1.0), zero, rough_vector(3), 10), 0);
}

TEST(PowerIteration, ComesWithinItsSafetyFactorOnACrowdedSpectrumInAnyUnits)
{
  const double exact = second_difference_radius(200);
  for (const double size : {0.0, 1e-100, 1.0, 1e100}) {
    const Vector y(200, size);
    const double radius = PowerIteration().estimate(one_process(), second_difference, y);
    EXPECT_GT(1.2 * radius, exact) << size;
    EXPECT_LT(radius, exact) << size;
    EXPECT_EQ(PowerIteration().estimate(one_process(), second_difference, y), radius);
  }
}

TEST(PowerIteration, FindsTheModulusOfComplexEigenvalues)
{
  const VectorMap force = std::bind_front(spiral(300, 400).fast, 0.0);
  EXPECT_NEAR(PowerIteration().estimate(one_process(), force, Vector{1, 2}), 500, 1e-3);
}

TEST(PowerIteration, NoticesWhenAnotherModeBecomesTheStiffest)
{
  Vector rates{100, 1};
  const VectorMap decay = [&](auto y, auto f) {
    f[0] = -rates[0] * y[0];
    f[1] = -rates[1] * y[1];
  };
  PowerIteration iteration;
  for (int call = 0; call < 20; ++call)
    EXPECT_NEAR(iteration.estimate(one_process(), decay, Vector{1, 1}), 100, 1);
  rates[1] = 1000;
  EXPECT_NEAR(iteration.estimate(one_process(), decay, Vector{1, 1}), 1000, 10);
}

TEST(PowerIteration, GivesNaNWhereTheForceIsUndefined)
{
  const VectorMap root = [](auto y, auto f) { f[0] = std::sqrt(y[0]); };
  EXPECT_NEAR(PowerIteration().estimate(one_process(), root, Vector{4}), 0.25, 1e-6);
  EXPECT_TRUE(std::isfinite(PowerIteration().estimate(one_process(), root, Vector{0})));
  EXPECT_TRUE(std::isnan(PowerIteration().estimate(one_process(), root, Vector{-1})));
}

TEST(OdeSystem, CompletesTheRadiiOfItsCaller)
{
  Problem problem = test_equation(-1000, -1);
  problem.radii = [](double, auto) { return SpectralRadii{.slow = -1, .fast = -1000}; };
  OdeSystem system = problem.system();
  EXPECT_THAT(system.spectral_radii(0, problem.initial_state), testing::FieldsAre(1, 1000, 1001));
  EXPECT_EQ(system.radius_evaluations(), 0);
}

} // namespace
} // namespace mrock::test
