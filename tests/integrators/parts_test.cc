#include "integrators/control/averaging_control.h"
#include "integrators/control/planner.h"
#include "integrators/control/radius_forecast.h"
#include "integrators/problems.h"
#include "integrators/steppers/rock2.h"
#include "integrators/steppers/stabilized_stepper.h"

#include <gmock/gmock.h>

namespace mrock::test {
namespace {

TEST(Planner, TakesASingleRateStepWhereThatIsCheaperUnlessTheMethodIsAsPublished)
{
  const OdeSystem system = test_equation(0, 0).system();
  const SpectralRadii apart{1e3, 1e6, 1e6};
  const SpectralRadii alike{1e6, 1e6, 1e6};
  const Planner planner(system, {});
  EXPECT_EQ(planner.plan(0.1, apart).method, Method::mrock2);
  EXPECT_EQ(planner.plan(0.1, apart).s, rock2_stages(135));
  EXPECT_EQ(planner.plan(0.1, alike).method, Method::rock2);
  EXPECT_EQ(planner.plan(0.1, alike).s, rock2_stages(1e5));
  EXPECT_EQ(Planner(system, {.control_averaging = false}).plan(0.1, alike).method, Method::mrock2);
  EXPECT_EQ(Planner(system, {.step_size = 0.1}).plan(0.1, alike).method, Method::mrock2);
}

TEST(Planner, MeetsABoundOnEtaWithMoreStagesAndKeepsToTheCap)
{
  const OdeSystem system = test_equation(0, 0).system();
  const SpectralRadii radii{1e3, 1e7, 1e7};
  Planner planner(system, {.max_stages = 100});
  const StepPlan free = planner.plan(0.1, radii);
  planner.rules[0].max_eta = free.nominal_eta / 4;
  const StepPlan bound = planner.plan(0.1, radii);
  EXPECT_LE(bound.nominal_eta, free.nominal_eta / 4);
  EXPECT_NEAR(bound.s, 2 * free.s, 1);
  EXPECT_EQ(planner.plan(planner.largest_step(radii), radii).s, 100);
  EXPECT_TRUE(is_stable(bound, 0.1, radii));
}

TEST(RadiusForecast, ExpectsATrendToGoOnAndBelievesLittleOfAnUnstableStep)
{
  RadiusForecast forecast;
  forecast.reset({10, 100, 100});
  forecast.advance({15, 50, 1000});
  EXPECT_THAT(forecast.expected(), testing::FieldsAre(22.5, 50, 2000));
  forecast.discount_trend();
  EXPECT_THAT(forecast.expected(), testing::FieldsAre(15, 50, 1000));
  forecast.expect({1e30, NAN, 1});
  EXPECT_THAT(forecast.expected(), testing::FieldsAre(8000, 200, 1000));
}

TEST(AveragingControl, EstimatesTheLagThatTheAveragingCausesAndBoundsEtaByIt)
{
  // The exact solution is y = t. The averaged force is too weak, so y trails it by a constant.
  const double rate = 1e4;
  OdeSystem system =
      scalar(
          0, [=](double t, double y) { return rate * (t - y); }, [](double, double) { return 1.0; })
          .system();
  const StepPlan plan = StageRule{.outer_stages = 20}.plan(0.01, {0, rate, rate});
  StabilizedStepper stepper(system);
  StepResult result;
  Evaluations evaluations;
  Vector y{0};
  Interval step;
  for (int k = 0; k < 300; ++k) {
    step = {0.01 * k, 0.01 * (k + 1)};
    stepper.attempt({plan, step, y}, result);
    y = result.y;
  }
  const double lag = step.end - y[0];
  ASSERT_GT(lag, 1e-6);

  AveragingControl strict(system, result, evaluations);
  EXPECT_NEAR(strict.estimate(plan, step, rate, {{{lag / 10, 1e-4, y[0]}}}), 10, 4);
  EXPECT_LT(strict.max_eta(), plan.nominal_eta / 3);
  AveragingControl loose(system, result, evaluations);
  EXPECT_LT(loose.estimate(plan, step, rate, {{{lag * 10, 1e-4, y[0]}}}), 0.2);
  EXPECT_GT(loose.max_eta(), plan.nominal_eta);
}

/// The error of y' = -20 cos(t) (y - level), which falls to 2e-9 of its start and grows back.
double error_after_a_fall(double level, double start_time)
{
  const Problem problem = scalar(level + 1, no_force, [=](double t, double y) {
    return -20 * std::cos(t - start_time) * (y - level);
  });
  return solve(problem, {.start_time = start_time, .end_time = start_time + std::acos(-1)})
             .state[0] -
         level - 1;
}

TEST(ErrorScale, FollowsAFallTowardsZeroFromAnyStartTime)
{
  EXPECT_LT(std::abs(error_after_a_fall(0, 0)), 1e-3);
  EXPECT_LT(std::abs(error_after_a_fall(0, 1.7e9)), 1e-3);
}

TEST(ErrorScale, GivesTheSameAccuracyWithAnOffset)
{
  for (const double level : {0.0, 293.15, -1e6}) {
    const Problem problem = scalar(
        level, no_force, [=](double t, double y) { return 0.01 * std::cos(5 * t) - (y - level); });
    const double exact = 0.01 * (std::cos(15) + 5 * std::sin(15) - std::exp(-3)) / 26;
    EXPECT_NEAR(solve(problem, {.end_time = 3}).state[0] - level, exact, 3e-4 * 0.002) << level;
  }
}

} // namespace
} // namespace mrock::test
