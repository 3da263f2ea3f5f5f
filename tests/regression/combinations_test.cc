// Problems in which two features meet: steady states with latent heat, flow or traps, and the
// stiffness that users bring. Each file of tests/faults states its right result.

#include "support/errors.h"
#include "support/run.h"

#include <cmath>

namespace mrock::test {
namespace {

double attempts(const Result &result)
{
  return result["steps"] + result["rejected_steps"];
}

TEST(SteadyState, IsTheOneToWhichStepsLead)
{
  EXPECT_NEAR(run_fault("steady_casting").probe(1), 615.419, 0.02);
  EXPECT_NEAR(run_fault("steady_latent_species").probe(), 4, 1e-3);
  EXPECT_NEAR(run_fault("steady_zero_guess").probe(), 378.788, 0.01);
  EXPECT_NEAR(run_fault("steady_natural_convection")["regions/all/min"], 100.4, 0.05);
  EXPECT_NEAR(run_fault("steady_parted_body")["regions/all/mean"], 300.5, 1e-6);
}

TEST(SteadyState, KeepsConcentrationsPositive)
{
  const Result reactor = run_fault("steady_negative");
  EXPECT_NEAR(reactor.probe(2), 2, 2e-3);
  EXPECT_NEAR(reactor.probe(3), 0, 2e-3);
  const Result membrane = run_fault("steady_traps");
  EXPECT_NEAR(membrane.probe(0) / 2.5e21, 1, 1e-3);
  EXPECT_NEAR(membrane["flows/left/m"] / 7.58588e16, 1, 1e-3);
}

TEST(ImplicitSteps, DoNotPassTheMomentAtWhichADeepTrapIsFull)
{
  const Result result =
      run_fault("steady_traps", {"Solver/Method=implicit", "Time/End time=7e7",
                                 "Time/Relative tolerance=3e-3", "Mesh/Cells per side=20"});
  EXPECT_NEAR(result["regions/all/c/max"] / 6e25, 1, 3e-3);
  EXPECT_NEAR(result.probe(0) / 2.5e21, 1, 3e-3);
}

TEST(ImplicitSteps, OfAFixedSizeAreRefusedIfTheyOverfillATrap)
{
  const Changes problem{"Mesh/Shape=line",
                        "Mesh/Extent=1e-3",
                        "Mesh/Cells per side=100",
                        "Formula r/Value=1e-17*m*(1e25 - c) - 1e-3*c",
                        "Species m/Diffusivity=1e-8",
                        "Species m/Source=-r",
                        "Species c/Diffusivity=0",
                        "Species c/Source=r",
                        "Boundary left/Value m=1e22",
                        "Boundary right/Value m=0",
                        "Time/End time=1.25e4",
                        "Time/Step size=125",
                        "Solver/Method=implicit"};
  EXPECT_THAT(run(problem).message, mentions("fixed step 125", "adaptive steps"));
}

TEST(StiffProblems, AnUnstableFirstAttemptDoesNotLoosenTheTolerance)
{
  const Changes problem{"Mesh/Shape=line",
                        "Mesh/Cells per side=20",
                        "Time/End time=5",
                        "Species a/Initial value=1",
                        "Species a/Conductivity=0.2 + (x + a)^2",
                        "Species a/Capacity=0.3",
                        "Species a/Latent heat=3",
                        "Species a/Melting range=0.37, 0.42",
                        "Boundary left/Flux a=1e9*(0.1 - a)",
                        "Species a/Source=1 - (a/(0.3 + abs(a)) - b)",
                        "Species b/Source=a/(0.3 + abs(a)) - b",
                        "Species b/Conductivity=0.3",
                        "Output/Probes=0.3"};
  EXPECT_NEAR(run(problem + Changes{"Solver/Method=mrock2"}).probe(),
              run(problem + Changes{"Solver/Method=implicit"}).probe(), 1e-3);
}

TEST(StiffProblems, AnAcidAndABaseMeetWhereTheirFluxesAreEqual)
{
  // That is at 9/14 of the way, and each is linear up to there.
  const Changes problem{
      "Mesh/Shape=line",         "Mesh/Cells per side=70",   "Formula r/Value=1e14*H*OH",
      "Species H/Diffusivity=9", "Species OH/Diffusivity=5", "Species H/Source=-r",
      "Species OH/Source=-r",    "Boundary left/Value H=1",  "Boundary right/Value OH=1",
      "Output/Probes=0.3; 0.8",  "Time/Maximum steps=20000"};
  for (const std::string method : {"", "implicit", "steady"}) {
    const Result result = run(problem + Changes{"Solver/Method=" + method});
    EXPECT_NEAR(result.probe(0), 1 - 0.3 * 14 / 9, 1e-4) << method;
    EXPECT_NEAR(result.probe(3), 1 - 0.2 * 14 / 5, 1e-4) << method;
  }
}

TEST(ImplicitSteps, OfADayConvergeThroughAFreezingPoint)
{
  EXPECT_NEAR(run_fault("freeze_fixed_step").probe(), -6.049, 0.03);
}

TEST(ImplicitSteps, TakeASymmetricSolverForSpeciesThatDoNotReact)
{
  EXPECT_NEAR(run_fault("uncoupled_species").probe(), std::exp(-1), 2e-4);
}

TEST(Formula, GivesOneResultHoweverItsSignsAreSpelt)
{
  EXPECT_NEAR(run_fault("signs_of_factors").probe(1), 0.25, 2e-3);
}

using StiffProblem = testing::TestWithParam<std::string>;

Result run_stiff(const std::string &name, Changes changes = {})
{
  changes.push_back("Solver/Method=" + StiffProblem::GetParam());
  return run_fault(name, changes);
}

TEST_P(StiffProblem, AVeryLargeFilmGivesItsFlowAndMaySwitchOn)
{
  const Result held = run_stiff("penalty_flow");
  EXPECT_NEAR(held["flows/left"], 1.7840, 2e-3);
  EXPECT_LT(std::abs(held["heat_balance"]), 1e-3);
  EXPECT_NEAR(run_stiff("late_penalty").probe(), 0.65478, 2e-4);
}

TEST_P(StiffProblem, IgnitesAndBurnsOut)
{
  EXPECT_NEAR(run_stiff("ignition", {"Mesh/Cells per side=4"}).probe(), 1920, 0.5);
}

TEST_P(StiffProblem, AFastReactionBesideSmallCellsTakesFewSteps)
{
  const Result against = run_stiff("reaction_against_values");
  EXPECT_NEAR(against["regions/all/A/mean"], 0.1518, 1e-3);
  EXPECT_LT(attempts(against), 400);
  const Result at_rest = run_stiff("exchange_at_rest");
  EXPECT_NEAR(at_rest["regions/all/A/mean"], 0.99196, 1e-3);
  EXPECT_LT(attempts(at_rest), 400);
}

TEST_P(StiffProblem, ASwitchHoldsAWholeRegion)
{
  // The live zone ends at x = 1/2, and is the parabola (1 - 2 x)^2.
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=40", "Equation/Source=-8*(u > 0)",
           "Boundary left/Value=1", "Output/Probes=0.25; 0.8", "Solver/Method=" + GetParam()});
  EXPECT_NEAR(result.probe(0), 0.25, 2e-3);
  EXPECT_NEAR(result.probe(1), 0, 1e-4);
  EXPECT_LT(attempts(result), 3000);
}

TEST_P(StiffProblem, TwoSpeciesShareASwitch)
{
  // Whatever is fed once S has run out turns into P at once.
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=8", "Species S/Initial value=1",
           "Species S/Source=0.5 - 3*(S > 0)", "Species P/Source=3*(S > 0)", "Output/Probes=0.5",
           "Solver/Method=" + GetParam()});
  EXPECT_NEAR(result.probe(0), 0, 1e-4);
  EXPECT_NEAR(result.probe(1), 1.5, 1e-3);
}

TEST_P(StiffProblem, AProductStartsFarFromWhatItIsMadeOf)
{
  // The totals of A and B stay equal, and C has what they lack.
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=40", "Species A/Initial value=x < 0.2",
           "Species B/Initial value=x > 0.8", "Species A/Source=-100*A*B",
           "Species B/Source=-100*A*B", "Species C/Source=100*A*B", "Solver/Method=" + GetParam()});
  EXPECT_NEAR(result["regions/all/A/mean"] + result["regions/all/C/mean"], 0.2, 1e-4);
  EXPECT_GT(result["regions/all/C/mean"], 0.18);
  EXPECT_LT(attempts(result), 3000);
}

INSTANTIATE_TEST_SUITE_P(With, StiffProblem,
                         testing::Values("", "mrock2", "mrkc2", "implicit", "auto"),
                         [](const auto &info) {
                           return info.param.empty() ? "default" : info.param;
                         });

TEST(StiffProblems, TrapsFillOnAGradedMeshAndTiedSpeciesFollowARamp)
{
  EXPECT_NEAR(run_fault("traps_graded").probe(), 0.2, 1e-4);
  EXPECT_NEAR(run_fault("tied_species")["flows/right/p"] / -5.75e14, 1, 0.02);
}

} // namespace
} // namespace mrock::test
