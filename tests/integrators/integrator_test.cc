#include "integrators/problems.h"

#include <gmock/gmock.h>

namespace mrock::test {
namespace {

constexpr std::array adaptive_methods{Method::rock2, Method::mrock2};

/// Robertson's problem at t = 100, by Radau's method at a tolerance of 1e-13.
const Vector robertson_reference{0.68381117176913, 6.2870063682e-6, 0.41620254122450};

struct Work {
  double error;
  double slow_evaluations;
};

Work solve_robertson(IntegratorSettings settings)
{
  settings.end_time = 100;
  settings.absolute_tolerance = settings.relative_tolerance / 100;
  const Outcome outcome = solve(robertson(), settings);
  return {distance(outcome.state, robertson_reference), 1.0 * outcome.statistics.slow_evaluations};
}

/// The slow evaluations for an error, on the logarithmic line through the nearest two runs.
double evaluations_for(double error, const std::vector<Work> &runs)
{
  std::size_t i = 1;
  while (i + 1 < runs.size() && runs[i].error > error)
    ++i;
  const Work &loose = runs[i - 1];
  const Work &tight = runs[i];
  const double share = std::log(error / loose.error) / std::log(tight.error / loose.error);
  return loose.slow_evaluations * std::pow(tight.slow_evaluations / loose.slow_evaluations, share);
}

TEST(Robertson, ReachesTheReferenceValues)
{
  for (const Method method : adaptive_methods) {
    const Outcome outcome = solve(robertson(), {.end_time = 100,
                                                .relative_tolerance = 1e-8,
                                                .absolute_tolerance = 1e-12,
                                                .method = method});
    for (std::size_t i = 0; i < 3; ++i)
      EXPECT_NEAR(outcome.state[i] / robertson_reference[i], 1, 1e-6) << name_of(method) << i;
  }
}

TEST(Robertson, MeetsTheToleranceAtLittleMoreThanRock2sCost)
{
  std::vector<Work> rock2;
  for (const double tolerance : {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8})
    rock2.push_back(solve_robertson({.relative_tolerance = tolerance, .method = Method::rock2}));
  for (const double tolerance : {1e-4, 1e-5, 1e-6, 1e-7, 1e-8}) {
    const Work work = solve_robertson({.relative_tolerance = tolerance});
    EXPECT_LE(work.error, 10 * tolerance);
    EXPECT_LE(work.slow_evaluations, 1.5 * evaluations_for(work.error, rock2)) << tolerance;
  }
}

TEST(Robertson, ShowsOrderTwoWithSixtyStages)
{
  const double coarse = solve_robertson({.step_size = 1.0 / 4, .outer_stages = 60}).error;
  const double fine = solve_robertson({.step_size = 1.0 / 16, .outer_stages = 60}).error;
  EXPECT_NEAR(coarse, 8.9e-7, 0.1e-7);
  EXPECT_NEAR(std::log2(coarse / fine) / 2, 2, 0.15);
}

TEST(Robertson, StallsWithoutControlOfTheAveraging)
{
  for (const double tolerance : {1e-6, 1e-8})
    EXPECT_THAT(
        solve_robertson({.relative_tolerance = tolerance, .control_averaging = false}).error,
        testing::AllOf(testing::Gt(1e-5), testing::Lt(1e-4)));
}

TEST(Integrator, RepeatsARunBitForBit)
{
  EXPECT_EQ(solve(robertson(), {.end_time = 10}).state, solve(robertson(), {.end_time = 10}).state);
}

void expect_error_within(double tolerances, const Problem &problem, double end, const Vector &exact)
{
  for (const Method method : adaptive_methods)
    for (const double tolerance : {1e-3, 1e-6}) {
      const Outcome outcome =
          solve(problem, {.end_time = end, .relative_tolerance = tolerance, .method = method});
      EXPECT_LE(distance(outcome.state, exact), tolerances * tolerance)
          << name_of(method) << " at " << tolerance;
    }
}

TEST(AdaptiveRun, FollowsProtheroAndRobinsonsSolution)
{
  for (const double lambda : {-1e2, -1e5})
    expect_error_within(10, prothero_robinson(lambda), 2, {std::cos(2)});
}

TEST(AdaptiveRun, LearnsFromRejectedStepsThatAveragingDoesNotPay)
{
  const auto cost = [](Method method) {
    return solve(prothero_robinson(-1e5), {.relative_tolerance = 1e-6, .method = method})
        .statistics.slow_evaluations;
  };
  EXPECT_LE(cost(Method::mrock2), 1.5 * cost(Method::rock2));
}

TEST(AdaptiveRun, CrossesVanDerPolsJump)
{
  const Problem problem = van_der_pol(100);
  expect_error_within(3, problem, 50, runge_kutta_reference(problem, 50, 50'000));
  expect_error_within(5, problem, 100, runge_kutta_reference(problem, 100, 500'000));
}

TEST(AdaptiveRun, CopesWithComplexEigenvalues)
{
  for (const double frequency : {100, 1000})
    expect_error_within(3, spiral(1000, frequency), 2, {std::cos(2), std::sin(2)});
  // With hardly any decay, a step of 0.45 radians is just stable, and estimates 1/35 of an error
  // that circles the solution. Only the larger component counts here.
  expect_error_within(15, spiral(10, 1000), 2, {std::cos(2), std::sin(2)});
}

TEST(AdaptiveRun, CopesWithPartsThatNearlyCancel)
{
  expect_error_within(10, test_equation(-1000, 999), 1, {std::exp(-1)});
}

TEST(AdaptiveRun, StaysAccurateWhateverRadiiTheCallerGives)
{
  Problem problem = prothero_robinson(-1000);
  for (const double radius : {0, 300, 1000, 100'000}) {
    SCOPED_TRACE(radius);
    problem.radii = constant_radii(0, radius);
    expect_error_within(10, problem, 1, {std::cos(1)});
  }
}

TEST(AdaptiveRun, SavesSlowEvaluationsWhereTheScalesAreSeparated)
{
  const Chain chain{.initial_state = {1, 1, 1, 0, 0, 0}};
  const auto cost = [&](Method method) {
    return solve(chain.problem(), {.end_time = 100, .relative_tolerance = 1e-3, .method = method})
        .statistics.slow_evaluations;
  };
  EXPECT_LT(3 * cost(Method::mrock2), cost(Method::rock2));
}

TEST(AdaptiveRun, HeatsFromZeroExactly)
{
  const Outcome outcome = solve(Chain{.source = [](double, double) { return 1.0; }}.problem(), {});
  EXPECT_LT(distance(outcome.state, Vector(6, 1.0)), 1e-4);
  EXPECT_LT(outcome.statistics.steps, 40);
}

TEST(AdaptiveRun, EndsAtOnceWhenNothingChanges)
{
  for (const Vector &state : {Vector(6, 0.0), Vector(6, 300.0), Vector()}) {
    const Outcome outcome = solve(Chain{.initial_state = state}.problem(), {});
    EXPECT_EQ(outcome.state, state);
    EXPECT_LT(outcome.statistics.steps, 30); // the default maximum step makes it 20 at least
    EXPECT_EQ(outcome.statistics.rejected_steps, 0);
    EXPECT_EQ(outcome.statistics.largest_relative_error, 0);
  }
}

TEST(AdaptiveRun, GivesTheSameSolutionForAnyFastSet)
{
  Chain chain{.initial_state = {1, 0, 0, 0, 0, 0}};
  const Vector exact = runge_kutta_reference(chain.problem(), 1, 5000);
  for (const std::size_t fast_rows : {0, 3, 6}) {
    chain.fast_rows = fast_rows;
    expect_error_within(10, chain.problem(), 1, exact);
  }
}

Problem pulse()
{
  return Chain{.source = [](double t, double) { return t >= 1 && t < 2 ? 1.0 : 0.0; }}.problem();
}

TEST(AdaptiveRun, FindsAPulseWithoutStopTimes)
{
  // The estimate does not see every jump inside a step, so this is not accurate to the tolerance.
  EXPECT_LT(distance(solve(pulse(), {.end_time = 17}).state, Vector(6, 1.0)), 0.2);
}

TEST(StopTimes, MakeAPulseExact)
{
  IntegratorSettings settings{.end_time = 17, .stop_times = {2, 1}};
  EXPECT_LT(distance(solve(pulse(), settings).state, Vector(6, 1.0)), 1e-10);
  settings.step_size = 0.7;
  for (const Method method : all_methods) {
    settings.method = method;
    EXPECT_LT(distance(solve(pulse(), settings).state, Vector(6, 1.0)), 1e-10) << name_of(method);
  }
}

TEST(StopTimes, LetAStiffUnknownFollowAValueThatJumps)
{
  const Problem problem = scalar(
      5, [](double t, double y) { return 1000 * ((t < 0.5 ? 0 : 1) - y); }, no_force);
  for (const double tolerance : {1e-3, 1e-6}) {
    const Outcome outcome =
        solve(problem, {.end_time = 0.501, .stop_times = {0.5}, .relative_tolerance = tolerance});
    EXPECT_NEAR(outcome.state[0], 1 - std::exp(-1), 10 * tolerance);
  }
}

TEST(StopTimes, AreOneIfTheyDifferByRounding)
{
  IntegratorSettings settings{.stop_times = {0.3, 0.1 + 0.2}};
  const auto steps = solve(test_equation(-1, -1), settings).accepted;
  const auto is_at_stop = [](const StepReport &step) { return std::abs(step.time - 0.3) < 1e-9; };
  EXPECT_EQ(std::count_if(steps.begin(), steps.end(), is_at_stop), 1);

  settings.step_size = 0.1;
  const Outcome fixed = solve(test_equation(-1, -1), settings);
  EXPECT_EQ(fixed.statistics.steps, 10);
  EXPECT_EQ(fixed.time, 1);
}

TEST(Pause, EndsAnAdaptiveStepButNotAFixedOne)
{
  OdeSystem system = test_equation(-1, -1).system();
  Integrator adaptive(system, {}, {1});
  while (adaptive.time() < 0.25)
    adaptive.attempt_step(0.25);
  EXPECT_EQ(adaptive.time(), 0.25);
  EXPECT_EQ(Integrator(system, {.step_size = 0.5}, {1}).attempt_step(0.25).time, 0.5);
}

TEST(AdaptiveRun, KeepsToTheMaximumStep)
{
  const Outcome outcome = solve(test_equation(-1, -1), {.max_step_size = 1e-3});
  EXPECT_GE(outcome.statistics.steps, 1000);
  for (const StepReport &step : outcome.accepted)
    ASSERT_LE(step.step_size, 1e-3 * (1 + 1e-9));
}

TEST(AdaptiveRun, ShortensItsStepsToKeepToTheStageCap)
{
  for (const Method method : adaptive_methods) {
    const Outcome outcome = solve(test_equation(-1e7, -1e5), {.method = method, .max_stages = 20});
    EXPECT_EQ(outcome.statistics.max_outer_stages, 20);
    EXPECT_LE(outcome.statistics.max_inner_stages, 20);
    EXPECT_NEAR(outcome.state[0], 0, 1e-4);
  }
}

TEST(Integrator, FollowsAConductivityThatGrowsAThousandfold)
{
  const Problem problem = Chain{
      .initial_state = {6, 0, 0, 0, 0, 0}, .conductivity = [](double t) {
        return 1 + 1000 * t;
      }}.problem();
  expect_error_within(10, problem, 1, Vector(6, 1.0));
  for (const Method method : all_methods) {
    const Outcome outcome = solve(problem, {.step_size = 0.01, .method = method});
    EXPECT_GT(outcome.statistics.largest_radii.whole, 600 * 1001);
    // Averaging does not conserve heat, so the level is not exactly one.
    EXPECT_LT(distance(outcome.state, Vector(6, outcome.state[0])), 1e-6) << name_of(method);
    EXPECT_NEAR(outcome.state[0], 1, 0.1) << name_of(method);
  }
}

TEST(AdaptiveRun, DoesNotDependOnTheUnits)
{
  const auto run = [](double unit) {
    const Chain chain{.source = [=](double t, double u) { return unit * std::cos(5 * t) - u; }};
    const Outcome outcome = solve(chain.problem(), {});
    const double exact = (std::cos(5) + 5 * std::sin(5) - std::exp(-1)) / 26;
    return std::array{outcome.state[0] / unit - exact, 1.0 * outcome.statistics.steps};
  };
  const auto [error, steps] = run(1);
  EXPECT_LT(std::abs(error), 1e-4);
  for (const double unit : {1e-9, 1e9}) {
    EXPECT_NEAR(run(unit)[0], error, 0.1 * std::abs(error));
    EXPECT_NEAR(run(unit)[1], steps, 0.05 * steps);
  }
}

} // namespace
} // namespace mrock::test
