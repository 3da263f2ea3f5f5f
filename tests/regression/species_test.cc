// Coupled species against exact solutions and published values. docs/verification.md lists them.

#include "support/errors.h"
#include "support/run.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace mrock::test {
namespace {

using std::numbers::pi;

const Changes short_line{"Mesh/Shape=line", "Mesh/Cells per side=20", "Output/Probes=0",
                         "Output/Interval=1e9"};

std::string method(const char *name)
{
  return std::string("Solver/Method=") + name;
}

/// A and B turn into each other at these rates, in a closed vessel.
Changes exchange_at(double rate)
{
  return {fmt::format("Formula r/Value={}*(A - 3*B)", rate),
          "Species A/Source=-r",
          "Species B/Source=r",
          "Species B/Diffusivity=0.2",
          "Species A/Initial value=4 + 4*cos(pi*x)",
          "Time/End time=0.2"};
}

TEST(Reference, Brusselator)
{
  for (const char *name : {"mrock2", "mrkc2", "implicit"}) {
    const Result result =
        run({"Mesh/Shape=line", "Mesh/Cells per side=200", "Species u/Diffusivity=1/50",
             "Species v/Diffusivity=1/50", "Species u/Source=1 + u^2*v - 4*u",
             "Species v/Source=3*u - u^2*v", "Species u/Initial value=1 + sin(2*pi*x)/2",
             "Species v/Initial value=3", "Boundary all/Value u=1", "Boundary all/Value v=3",
             "Time/End time=10", "Output/Probes=0.5", method(name)});
    EXPECT_NEAR(result.probe(0), 0.44268, 1e-4) << name;
    EXPECT_NEAR(result.probe(1), 3.52670, 5e-4) << name;
    EXPECT_THAT(result.file("probes.csv"), testing::StartsWith("time,u(0.5),v(0.5)\n"));
  }
}

TEST(Reference, TuringsModeGrowsAtItsRate)
{
  const Result result = run_example(
      "turing",
      {"Mesh/Periodic=", "Species activator/Initial value=1 + 1e-6*cos(4*pi*x)*cos(4*pi*y)",
       "Species substrate/Initial value=0.9 - 0.427e-6*cos(4*pi*x)*cos(4*pi*y)",
       "Time/End time=0.03", "Output/Probes=0.5, 0.5", "Output/Interval=1"});
  EXPECT_NEAR(std::log((result.probe(0) - 1) / 1e-6) / 0.03, 57.171, 0.15);
  EXPECT_NEAR((result.probe(1) - 0.9) / (result.probe(0) - 1), -0.42700, 2e-3);
}

TEST(Reference, NagumosFrontHasItsSpeed)
{
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Extent=60", "Mesh/Cells per side=600",
           "Species u/Source=u*(1 - u)*(u - 0.25)", "Species u/Initial value=x < 15",
           "Time/End time=60", "Time/Stop times=40"});
  const Rows means = result.table("regions.csv");
  const double earlier =
      std::ranges::find(means, 40, [](const auto &row) { return row[0]; })->at(2);
  EXPECT_NEAR((result["regions/all/u/mean"] - earlier) * 60 / 20, 0.353553, 2e-4);
}

using TrappingMethod = testing::TestWithParam<const char *>;

TEST_P(TrappingMethod, GivesThePublishedOutflowOfHydrogen)
{
  const Result result =
      run_example("hydrogen", {method(GetParam()), "Time/Stop times=1", "Output/Interval=9"});
  const Rows flows = result.table("flows.csv");
  EXPECT_NEAR(std::ranges::find(flows, 1, [](const auto &row) { return row[0]; })->at(2), -0.1937,
              2e-4);
  EXPECT_NEAR(result["flows/right/c"], -0.6168, 2e-4);
  EXPECT_LT(result["slow_evaluations"], 15'000);
}

INSTANTIATE_TEST_SUITE_P(Each, TrappingMethod,
                         testing::Values("mrock2", "mrkc2", "implicit", "auto"));

TEST(Reference, RobertsonsKineticsKeepEachSpeciesAccurate)
{
  for (const char *name : {"mrock2", "mrkc2", "implicit"}) {
    const Result result =
        run(short_line + Changes{"Species A/Initial value=1", "Species A/Source=-0.04*A + 1e4*B*C",
                                 "Species B/Source=0.04*A - 1e4*B*C - 3e7*B^2",
                                 "Species C/Source=3e7*B^2", "Time/End time=40", method(name)});
    EXPECT_NEAR(result.probe(0), 0.7158271, 2e-5) << name;
    EXPECT_NEAR(result.probe(1), 9.185535e-6, 1e-9) << name;
    EXPECT_NEAR(result.total_heat(), 1, 1e-9) << name;
  }
}

TEST(Species, ThatReactAtOnceDiffuseAsOneAndKeepTheirTotal)
{
  const Changes graded{"Mesh/Shape=square", "Mesh/Cells per side=24", "Output/Probes=0, 0",
                       "Output/Interval=1", "Mesh/Cell size=max(0.001, sqrt(x^2 + y^2))"};
  for (const char *name : {"mrock2", "mrkc2", "implicit"}) {
    const Result result = run(graded + exchange_at(1e12) + Changes{method(name)});
    EXPECT_NEAR(result.probe(1), 1 + std::exp(-0.8 * pi * pi * 0.2), 2e-3) << name;
    EXPECT_NEAR(result.total_heat(), result.table("steps.csv").front().at(7), 1e-8) << name;
    EXPECT_LT(result["slow_evaluations"], 8000) << name;
    EXPECT_EQ(result["multirate_steps"] > 0, name[0] == 'm');
  }
}

TEST(Species, TakeEveryMethodWithFixedStepsAndSettleWithTheirTotal)
{
  for (const char *name : {"rkc1", "mrkc", "rock2", "rkc2", "implicit"})
    EXPECT_NEAR(
        run(short_line + exchange_at(1e9) + Changes{method(name), "Time/Step size=5e-4"}).probe(1),
        1 + std::exp(-0.8 * pi * pi * 0.2), 2e-3)
        << name;
  for (const double rate : {1e-3, 1.0, 1e9})
    for (const char *solver : {"Solver/Linear solver=direct", "Solver/Linear solver=gmres"})
      EXPECT_NEAR(run(short_line + exchange_at(rate) + Changes{method("steady"), solver}).probe(1),
                  1, 1e-4)
          << rate << solver;
}

TEST(Species, ThatRunOutStayOnTheirSideOfThePoleOfASaturatingRate)
{
  for (const char *name : {"mrock2", "auto", "implicit", "steady"}) {
    const Result result =
        run(short_line + Changes{"Formula r/Value=S/(1e-7 + S)", "Species S/Source=-r",
                                 "Species S/Initial value=1", "Species P/Source=r",
                                 "Time/End time=3", method(name)});
    EXPECT_NEAR(result.probe(0), 0, 1e-4) << name;
    EXPECT_NEAR(result.probe(1), 1, 1e-4) << name;
  }
}

TEST(Species, ThatDoBecomeNegativeKeepTheirDivisors)
{
  const Result result =
      run(short_line +
          Changes{"Species A/Source=-1", "Species B/Source=1/(1 + A)", "Time/End time=0.5"});
  EXPECT_NEAR(result.probe(1), std::log(2), 1e-3);
}

TEST(Species, ThatShareASwitchAreNeverHeldApart)
{
  const Changes feed =
      short_line + Changes{"Species A/Source=0.5 - (A > 0)", "Species A/Initial value=0.25",
                           "Species B/Source=A > 0"};
  EXPECT_NEAR(run(feed + Changes{"Time/End time=0.4"}).probe(1), 0.4, 1e-6);
  EXPECT_NEAR(run(feed + Changes{"Time/End time=2"}).probe(1), 0.25 + 0.5 * 2, 1e-4);
}

TEST(Species, LeaveZeroAcrossASwitchOfTheirOwnInImplicitSteps)
{
  const Changes problem{"Species A/Source=1 - 0.1*(A > 0)", "Time/End time=1", method("implicit")};
  EXPECT_NEAR(run(short_line + problem).probe(0), 0.9, 1e-4);
}

TEST(Species, FollowAnEquilibriumThatMovesWithTime)
{
  const Result result =
      run(short_line + Changes{"Species A/Source=1e9*(sin(t) - A)", "Species A/Diffusivity=0",
                               "Species B/Source=1e9*x*cos(t) - 1e9*B", "Species B/Diffusivity=0",
                               "Output/Probes=1"});
  EXPECT_NEAR(result.probe(0), std::sin(1), 1e-4);
  EXPECT_NEAR(result.probe(1), std::cos(1), 1e-4);
}

TEST(Species, OfVeryDifferentSizesEachKeepTheirAccuracy)
{
  const Changes pair{"Species big/Initial value=1e9*(1 + x)", "Species big/Diffusivity=0",
                     "Species tiny/Initial value=1e-12", "Species tiny/Source=-40*t*tiny",
                     "Time/End time=0.5"};
  EXPECT_NEAR(run(short_line + pair).probe(1) / 1e-12 / std::exp(-5), 1, 1e-3);
  const Result loose = run(short_line + pair + Changes{"Species tiny/Absolute tolerance=1"});
  EXPECT_LT(loose["steps"], 30);
}

TEST(Species, ThatOscillateFastAreFollowedStably)
{
  const Changes spiral{"Species a/Source=-300*b", "Species b/Source=300*a",
                       "Species a/Initial value=1", "Time/End time=0.05"};
  EXPECT_NEAR(run(short_line + spiral).probe(1), std::sin(15), 2e-3);
  EXPECT_THAT(run(short_line + spiral + Changes{"Time/Step size=0.01"}).message,
              mentions("oscillation"));
}

TEST(Species, AChainOfSixtyFourFollowsPoissonsLaw)
{
  Changes chain{"Species s0/Initial value=1", "Species s0/Source=-s0", "Time/End time=30",
                "Mesh/Cells per side=2"};
  for (int k = 1; k < 64; ++k)
    chain.push_back(fmt::format("Species s{0}/Source=s{1} - s{0}", k, k - 1));
  const Result result = run(short_line + chain);
  for (const int k : {20, 30, 45})
    EXPECT_NEAR(result.probe(k) / (std::exp(-30) * std::pow(30, k) / std::tgamma(k + 1)), 1, 2e-3)
        << k;
}

TEST(Species, MayGiveEachOtherTheirDiffusivityAndTheirFluxes)
{
  // T = 1 + x, so c = ln(1 + x) carries the flow 1, which the wall turns into d.
  for (const char *name : {"steady", "mrock2"}) {
    const Result result =
        run(short_line + Changes{"Species T/Initial value=1", "Boundary all/Value T=1 + x",
                                 "Species c/Diffusivity=T", "Boundary left/Value c=0",
                                 "Boundary right/Flux c=1", "Species d/Source=-d",
                                 "Boundary right/Flux d=c", "Output/Probes=1", "Time/End time=15",
                                 method(name)});
    EXPECT_NEAR(result.probe(1), std::log(2), 3e-4) << name;
    EXPECT_NEAR(result["flows/left/c"], -1, 3e-4) << name;
    EXPECT_NEAR(result["flows/right/d"], std::log(2), 3e-4) << name;
    EXPECT_NEAR(result["regions/all/d/mean"], std::log(2), 3e-4) << name;
  }
}

TEST(Species, MayMeltByTheHeatOfAReactionInAPartOfTheMesh)
{
  const Result result =
      run(short_line + Changes{"Formula r/Value=1e5*fuel*(x < 0.33)*(1 + T^2)",
                               "Species T/Source=9*r", "Species T/Latent heat=5",
                               "Species T/Melting range=1, 2", "Species fuel/Source=-r",
                               "Species fuel/Initial value=1", "Time/End time=20"});
  EXPECT_NEAR(result["regions/all/T/mean"], 4, 1e-4);
}

/// A coupled system on a graded mesh, whose solution is u = e^-t C and v = 2 + C sin t.
Changes manufactured()
{
  return {"Mesh/Shape=square",
          "Output/Interval=9",
          "Formula C/Value=cos(pi*x)*cos(pi*y)",
          "Formula U/Value=exp(-t)*C",
          "Formula V/Value=2 + sin(t)*C",
          "Species u/Initial value=U",
          "Species v/Initial value=V",
          "Species u/Exact solution=U",
          "Species v/Exact solution=V",
          "Species v/Diffusivity=0.1",
          "Species u/Source=(2*pi^2 - 1)*U + U*V^2 - u*v^2",
          "Species v/Source=(cos(t) + 0.2*pi^2*sin(t))*C - U*V + u*v",
          "Time/End time=0.5",
          "Mesh/Refine where=x + y < 0.25",
          "Mesh/Local refinements=3",
          "Mesh/Cells per side=8"};
}

TEST(Species, HaveOrderTwoInSpaceAndInTime)
{
  const auto error = [](int cells) {
    return run(manufactured() + Changes{set("Mesh/Cells per side", cells),
                                        "Time/Relative tolerance=1e-4"})["l2_error"];
  };
  EXPECT_NEAR(std::log2(error(32) / error(64)), 2, 0.15);

  for (const char *name : {"mrock2", "mrkc2"}) {
    const auto state = [&](double step) {
      const Result result =
          run(manufactured() + Changes{set("Time/Step size", step), method(name),
                                       "Solver/Fast region=x + y < 0.3", "Output/Probes=0.9, 0.8",
                                       "Solver/Outer stages=12", "Solver/Quadrature=vertices"});
      EXPECT_GT(result["multirate_steps"], 0);
      return result.probe(1);
    };
    const double coarse = state(0.004);
    const double middle = state(0.002);
    EXPECT_NEAR(std::log2((coarse - middle) / (middle - state(0.001))), 2, 0.3) << name;
  }
}

TEST(Random, IsUniformAndDependsOnTheEntryAndTheSeed)
{
  const auto draw = [](const char *seed) {
    return run({"Mesh/Shape=square", "Mesh/Cells per side=60", "Species a/Initial value=random()",
                "Species b/Initial value=random()", "Species c/Initial value=random()^2",
                "Time/End time=1e-9", "Output/Probes=0.5, 0.5", "Output/Interval=1", seed});
  };
  const Result first = draw("Seed=0");
  EXPECT_NEAR(first["regions/all/a/mean"], 0.5, 0.02);
  EXPECT_NEAR(first["regions/all/c/mean"], 1.0 / 3, 0.02);
  EXPECT_NEAR(first["regions/all/a/min"], 0.002, 0.002);
  EXPECT_NEAR(first["regions/all/a/max"], 0.998, 0.002);
  EXPECT_GT(std::abs(first.probe(0) - first.probe(1)), 1e-3);
  EXPECT_EQ(first.probe(0), draw("Seed=0").probe(0));
  EXPECT_GT(std::abs(first.probe(0) - draw("Seed=1").probe(0)), 1e-3);
}

TEST(SpeciesData, ThatAreBadGetTheFileTheLineAndTheCause)
{
  const auto message = [](const char *section, const char *entry, const Changes &changes = {}) {
    const Result result = run_text(
        fmt::format("subsection {}\nset {}\nend\n", section, entry),
        short_line + Changes{"Species salt/Initial value=1", "Species B/Source=-salt"} + changes);
    EXPECT_NE(result.status, 0) << entry;
    return result.message;
  };
  EXPECT_THAT(message("Species C", "Source = slat"), mentions("case.prm:2", "did you mean salt"));
  EXPECT_THAT(message("Boundary left", "Value slat = 1"),
              mentions("case.prm:2", "did you mean salt"));
  EXPECT_THAT(message("Boundary left", "Value = 1"), mentions("case.prm:2", "name its species"));
  EXPECT_THAT(message("Table salt", "Values = 0, 1; 1, 2"),
              mentions("case.prm:", "taken", "species"));
  EXPECT_THAT(message("Formula k", "Value = 1", {"Constants=k=2"}),
              mentions("case.prm:1", "a constant"));
  EXPECT_THAT(message("Species k", "Source = 1", {"Constants=k=2"}),
              mentions("Constants", "species"));
  EXPECT_THAT(message("Formula p", "Value = 2*q", {"Formula q/Value=p"}),
              mentions("case.prm:2", "p uses q uses p"));
  EXPECT_THAT(message("Equation", "Source = 1"), mentions("case.prm:2", "no Equation"));
  EXPECT_THAT(message("Species C", "Capacity = 1 + B"), mentions("case.prm:2", "another species"));
  EXPECT_THAT(message("Species C", "Source = 1/B"), mentions("case.prm:2", "infinite", "B = 0"));
  EXPECT_THAT(message("Species C", "Source = sqrt(1 + 2*B)"),
              mentions("case.prm:2", "NaN", "B = -0.5"));
  EXPECT_THAT(message("Species C", "Diffusivity = 0.5 + B"), mentions("case.prm:2", "positive"));
  EXPECT_THAT(message("Solver", "Keep bounds = true"), mentions("case.prm:2", "species"));
  EXPECT_THAT(message("Solver", "Linear solver = cg"), mentions("case.prm:2", "symmetric"));
}

// At rest the flow is 1, and the traps are in equilibrium with c = 1/2.
TEST(Example, Hydrogen)
{
  const Result result = run_example("hydrogen", {method("steady")});
  EXPECT_NEAR(result["flows/right/c"], -1, 1e-6);
  EXPECT_NEAR(result.probe(1), 0.5 / (0.09048 + 0.5 / 1000), 1e-6);
}

TEST(Example, Turing)
{
  const Result result = run_example("turing", {"Output/Interval=1"});
  EXPECT_NEAR(result["regions/all/activator/mean"], 1, 1e-3); // as the sum of both sources demands
  EXPECT_GT(result["regions/all/activator/max"] - result["regions/all/activator/min"], 0.5);
}

// With the gate open, the front is Nagumo's, between the roots of v (1 - v) = tau_in / tau_out.
TEST(Example, Cardiac)
{
  const Rows rows = run_example("cardiac", {"Output/Interval=99"}).table("probes.csv");
  const auto arrival = [&](std::size_t probe) {
    return std::ranges::find_if(rows, [&](const auto &row) { return row[1 + 2 * probe] > 0.5; })
        ->at(0);
  };
  const double root = std::sqrt(1 - 4 * 0.3 / 6);
  const double speed = std::sqrt(0.2 / (2 * 0.3)) * (3 * root - 1) / 2;
  EXPECT_NEAR(8 / (arrival(1) - arrival(0)) / speed, 0.96, 0.04); // its curvature slows it
  EXPECT_NEAR(4 / (arrival(3) - arrival(2)) / speed, 0.48, 0.02);
}

// The speed of a plane flame is that of Bush and Fendell's expansion, to terms in 1 / zeldovich^2.
TEST(Example, Flame)
{
  const Result bent = run_example("flame", {"Output/Interval=99"});
  EXPECT_LT(bent["regions/all/Y/min"], 0.01);
  EXPECT_GE(bent["regions/all/Y/min"], 0);
  EXPECT_NEAR(bent["flows/left/Y"], 8, 0.01);

  const Result plane = run_example(
      "flame", {"Mesh/Cells per side=320, 1", "Mesh/Extent=32, 0.1", "Output/Interval=99",
                "Boundary bottom/Value T=", "Boundary top/Value T=", "Formula stream/Value=0.9",
                "Species T/Initial value=min(1, exp(x - 20))"});
  const Rows means = plane.table("regions.csv");
  const auto &earlier = means[means.size() - 10];
  const double speed = 0.9 + 32 * (means.back()[2] - earlier[2]) / (means.back()[0] - earlier[0]);
  EXPECT_NEAR(speed, 1 / std::sqrt(1 + 2 * (3 * 0.8 - 1.344) / 10), 0.015);
}

} // namespace
} // namespace mrock::test
