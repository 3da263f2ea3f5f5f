#include "integrators/problems.h"
#include "support/errors.h"

#include <gmock/gmock.h>

namespace mrock::test {
namespace {

/// Runs into a failure, and checks what all have in common: the message gives the time and, on a
/// second line, a remedy, and the state is that of the last accepted step.
Outcome fail(const Problem &problem, const IntegratorSettings &settings)
{
  Outcome outcome = attempt(problem, settings);
  const std::string opening = "the run stopped at t = ";
  EXPECT_THAT(outcome.failure, testing::ContainsRegex("^" + opening + ".+: .+\n.+"));
  if (outcome.failure.starts_with(opening)) {
    EXPECT_NEAR(std::stod(outcome.failure.substr(opening.size())), outcome.time, 1e-8);
  }
  EXPECT_EQ(outcome.time, outcome.accepted.empty() ? 0 : outcome.accepted.back().time);
  EXPECT_EQ(outcome.state, outcome.last_accepted_state);
  return outcome;
}

Problem with_source(double initial_value, const ScalarForce &source)
{
  return scalar(initial_value, no_force, source);
}

TEST(Failure, NamesAForceThatIsNaNFromTheStart)
{
  const Outcome outcome = fail(with_source(-1, [](double, double y) { return std::log(y); }), {});
  EXPECT_THAT(outcome.failure, mentions("t = 0:", "NaN", "Make the data valid"));
}

TEST(Failure, NamesAForceThatBecomesNaN)
{
  const Problem problem = with_source(1, [](double t, double) { return std::sqrt(0.5 - t); });
  std::vector<IntegratorSettings> runs{{.relative_tolerance = 1e-3}, {.relative_tolerance = 1e-6}};
  for (const Method method : all_methods)
    runs.push_back({.step_size = 0.01, .method = method});
  for (const IntegratorSettings &settings : runs) {
    const Outcome outcome = fail(problem, settings);
    EXPECT_THAT(outcome.failure, mentions("the force is NaN"));
    EXPECT_NEAR(outcome.time, 0.5, 1e-9);
    EXPECT_NEAR(outcome.state[0], 1 + std::pow(0.5, 1.5) / 1.5, 0.01);
  }
}

TEST(Failure, StopsABlowUpNearItsTime)
{
  const ScalarForce square = [](double, double y) { return y * y; };
  for (const Problem &problem : {scalar(1, no_force, square), scalar(1, square, no_force)}) {
    const Outcome adaptive = fail(problem, {.end_time = 2});
    EXPECT_THAT(adaptive.failure, mentions("the solution blows up;", "Check the signs"));
    EXPECT_NEAR(adaptive.time, 1, 1e-3);
    EXPECT_LT(adaptive.statistics.steps, 5000);

    const Outcome fixed = fail(problem, {.end_time = 2, .step_size = 1e-3});
    EXPECT_THAT(fixed.failure, mentions("blows up"));
    EXPECT_NEAR(fixed.time, 1, 0.03);
  }
}

TEST(Failure, EndsEndlessRejection)
{
  const Problem noise = with_source(1, [](double t, double) {
    return t < 0.5 ? 0 : 1e30 * std::sin(1e18 * t); // rough down to the spacing of the times
  });
  const Outcome outcome = fail(noise, {.stop_times = {0.5}, .absolute_tolerance = 1e-6});
  EXPECT_THAT(outcome.failure, mentions("t = 0.5:", "still rejected", "Stop times"));
  EXPECT_LE(outcome.statistics.rejected_steps, 61);
}

TEST(Failure, EndsChatteringAtTheLimitOfSteps)
{
  const Problem relay = with_source(1, [](double, double y) { return y > 0 ? -1.0 : 1.0; });
  const Outcome outcome =
      fail(relay, {.end_time = 2, .relative_tolerance = 1e-6, .max_steps = 2000});
  EXPECT_THAT(outcome.failure, mentions("2000 steps", "switch back and forth", "Maximum steps"));
  EXPECT_EQ(outcome.statistics.steps + outcome.statistics.rejected_steps, 2000);
  EXPECT_NEAR(outcome.time, 1, 0.1);
}

TEST(Failure, StopsAFixedStepThatComplexEigenvaluesMakeUnstable)
{
  for (const Method method : all_methods) {
    const Outcome outcome =
        fail(spiral(1000, 1000), {.end_time = 2, .step_size = 0.02, .method = method});
    EXPECT_THAT(outcome.failure, mentions("the fixed step 0.02 is unstable", "adaptive steps"));
    EXPECT_LT(outcome.statistics.steps, 10) << name_of(method);
  }
}

TEST(Failure, StopsAnInstabilityHoweverSlowlyItGrows)
{
  for (const double zeta : {-204.0, -200.2}) { // Euler's method grows by 4% and 0.2% a step
    Problem problem = test_equation(0, zeta);
    problem.radii = constant_radii(100, 0);
    const Outcome outcome =
        fail(problem, {.end_time = 20, .step_size = 0.01, .method = Method::rkc1});
    EXPECT_THAT(outcome.failure, mentions("unstable"));
    EXPECT_LT(std::abs(outcome.state[0]), 20);
  }
  EXPECT_THAT(
      fail(spiral(1000, 100), {.end_time = 20, .step_size = 0.02, .method = Method::mrkc}).failure,
      mentions("unstable"));
}

TEST(Failure, SuggestsTheStandardRuleWhenTheRelaxedOneIsUnstable)
{
  const Outcome outcome =
      fail(test_equation(-5000, -5800),
           {.step_size = 0.01, .averaging = Averaging::relaxed, .outer_stages = 10});
  EXPECT_THAT(outcome.failure, mentions("unstable", "Averaging = standard"));
}

TEST(FixedStep, DoesNotMistakeTrueGrowthForInstability)
{
  for (const Method method : all_methods) {
    SCOPED_TRACE(name_of(method));
    const Outcome slow =
        solve(test_equation(0.5, 0.5), {.end_time = 4, .step_size = 5e-4, .method = method});
    EXPECT_NEAR(slow.state[0] / std::exp(4), 1, 0.01);
    for (const int power : {1, 2, 4}) {
      const Problem ramp = with_source(0, [=](double t, double y) {
        return 1e4 * (std::pow(t, power) - y) + power * std::pow(t, power - 1);
      });
      EXPECT_NEAR(solve(ramp, {.step_size = 0.01, .method = method}).state[0], 1, 0.1);
    }
  }
}

TEST(Failure, NamesTheLargestFixedStepThatTheStageCapAllows)
{
  const Problem problem = test_equation(-1e6, -1e5);
  const std::string lead = "The largest step size that works here is ";
  for (const Method method : all_methods) {
    SCOPED_TRACE(name_of(method));
    IntegratorSettings settings{.step_size = 0.5, .method = method, .max_stages = 50};
    const std::string message = fail(problem, settings).failure;
    ASSERT_THAT(message, mentions("t = 0:", "50 stages", lead, "Maximum stages"));
    const double largest = std::stod(message.substr(message.find(lead) + lead.size()));
    settings.step_size = largest;
    EXPECT_LT(std::abs(solve(problem, settings).state[0]), 1);
    settings.step_size = 1.01 * largest;
    EXPECT_THAT(fail(problem, settings).failure, mentions(lead));
  }
}

TEST(Settings, AreRefusedByNameIfUnusable)
{
  const std::vector<std::pair<std::string, IntegratorSettings>> cases{
      {"End time", {.end_time = 0}},
      {"Stop times", {.stop_times = {std::nan("")}}},
      {"Step size", {.step_size = 0}},
      {"Maximum step size", {.step_size = 0.1, .max_step_size = 0.01}},
      {"Relative tolerance", {.relative_tolerance = 0}},
      {"Absolute tolerance", {.absolute_tolerance = -1}},
      {"Method", {.method = Method::mrkc}},
      {"Outer stages", {.outer_stages = 2}},
      {"Outer stages", {.outer_stages = 1001}},
      {"Maximum stages", {.max_stages = 2}}};
  for (const auto &entry : cases)
    EXPECT_THAT(error_of<std::invalid_argument>([&] { solve(robertson(), entry.second); }),
                testing::StartsWith(entry.first + ": "));
}

} // namespace
} // namespace mrock::test
