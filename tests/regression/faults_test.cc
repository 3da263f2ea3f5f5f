// Problems on which a solver can end quietly with a wrong result. Each file of tests/faults states
// its right one. Those that need Gmsh are in tests/system.

#include "support/errors.h"
#include "support/run.h"

#include <cmath>

namespace mrock::test {
namespace {

struct Fault {
  std::string name;
  int probe; ///< or `heat`
  double right;
  double error;
};

std::ostream &operator<<(std::ostream &out, const Fault &fault)
{
  return out << fault.name;
}

constexpr int heat = -1;

const std::vector<Fault> faults{{"degenerate_diffusion", 0, 0.05, 2e-4},
                                {"die_back_and_regrowth", 0, 1, 1e-3},
                                {"half_order", 0, 0, 1e-6},
                                {"heater_block", heat, 1, 1e-3},
                                {"heater_patch", heat, 1, 1e-3},
                                {"hot_part_on_cold_part", 0, 2100.0 / 101, 1e-3},
                                {"laser_passes", heat, 500, 1},
                                {"late_pass", heat, 100, 0.2},
                                {"late_start", 0, 40.544, 5e-3},
                                {"narrow_source", heat, 1, 1e-3},
                                {"pulse_train", heat, 100, 0.1},
                                {"saturating_uptake", 0, 0, 1e-6},
                                {"short_pulse", heat, 1, 1e-3},
                                {"small_signal", 0, 293.15, 1e-6},
                                {"stuck_front", 0, 10.540, 2e-3},
                                {"surface_absorption", heat, 1, 1e-3},
                                {"thermostat", 1, 10, 1e-3}};

TEST(Tolerance, FollowsADeepFallThatGrowthUndoes)
{
  for (const std::string method : {"mrock2", "mrkc2"})
    EXPECT_NEAR(run({"Equation/Source=-30*cos(t)*u", "Equation/Initial value=1", "Time/End time=pi",
                     "Output/Probes=0.2, 0.7", "Solver/Method=" + method})
                    .probe(),
                1, 0.02)
        << method;
}

TEST(Conductivity, WithALayerThinnerThanTheCellsGetsANotice)
{
  const auto output = [](const std::string &k) {
    return run({"Equation/Conductivity=" + k, "Equation/Source=x", "Time/End time=0.01"}).output;
  };
  for (const char *k : {"if(abs(x - 0.33) < 0.005, 0.01, 1)", "if(abs(y - 0.7) < 0.002, 0, 1)"})
    EXPECT_THAT(output(k), mentions("thinner than the cells")) << k;
  for (const char *k : {"if(x < 0.33, 0.01, 1)", "if((x - 0.27)^2 + (y - 0.7)^2 < 0.2^2, 9, 1)"})
    EXPECT_THAT(output(k), testing::Not(mentions("notice"))) << k;
}

TEST(MovingSource, ThatTurnsInvalidLaterIsFollowedUntilThen)
{
  const Result result = run({"Equation/Source=sqrt(x + y + 0.1 - t)"});
  EXPECT_EQ(result.status, 1);
  EXPECT_NEAR(result.table("probes.csv").back().at(0), 0.1, 0.01);
}

using FaultFileWithOtherMethods = testing::TestWithParam<Fault>;

TEST_P(FaultFileWithOtherMethods, GivesItsRightValue)
{
  const auto &[name, probe, right, error] = GetParam();
  for (const std::string method : {"implicit", "auto"}) {
    const Result result = run_fault(name, {"Solver/Method=" + method});
    EXPECT_NEAR(probe == heat ? result.total_heat() : result.probe(probe), right, error) << method;
  }
}

INSTANTIATE_TEST_SUITE_P(All, FaultFileWithOtherMethods, testing::ValuesIn(faults),
                         [](const auto &info) { return info.param.name; });

using FaultFile = testing::TestWithParam<Fault>;

TEST_P(FaultFile, GivesItsRightValueWithDefaultSettings)
{
  const auto &[name, probe, right, error] = GetParam();
  const Result result = run_fault(name);
  EXPECT_NEAR(probe == heat ? result.total_heat() : result.probe(probe), right, error);
  EXPECT_LT(std::abs(result["heat_balance"]), 1e-3);
}

INSTANTIATE_TEST_SUITE_P(Each, FaultFile, testing::ValuesIn(faults),
                         [](const auto &info) { return info.param.name; });

TEST(Fault, RoundOffDoesNotGrowWithTheStages)
{
  EXPECT_LT(run_fault("round_off")["max_error"], 1e-10);
  EXPECT_LT(run_fault("round_off", {"Equation/Conductivity=1 + 0*u", "Time/End time=20",
                                    "Mesh/Cells per side=30"})["max_error"],
            1e-6);
  EXPECT_LT(run_fault("round_off", {"Equation/Capacity=1 + u/1e4", "Time/End time=20",
                                    "Mesh/Cells per side=30"})["max_error"],
            1e-6);
}

TEST(Fault, SaturatingUptakeStaysAboveZeroToATenthOfTheTolerance)
{
  for (const auto &row : run_fault("saturating_uptake").table("probes.csv"))
    ASSERT_GE(row[1], -1e-5);
}

TEST(Fault, ANarrowSourceGetsANoticeAndAResolvedOneNone)
{
  EXPECT_THAT(run_fault("narrow_source").output,
              mentions("notice: Equation/Source", "cannot resolve"));
  EXPECT_THAT(run_fault("heater_block").output, testing::Not(mentions("notice")));
  EXPECT_NEAR(run_fault("narrow_source", {"Solver/Quadrature=vertices"}).total_heat(), 12.43, 0.01);
}

TEST(Fault, AThermostatHoldsItsValueInTheFastSetInAVolumeAndInAnOde)
{
  const Result graded = run_fault(
      "thermostat", {"Mesh/Cells per side=16", "Mesh/Cell size=max(0.005, sqrt(x^2 + (y - 0.5)^2))",
                     "Solver/Fast region=x^2 + (y - 0.5)^2 < 0.01", "Time/End time=10"});
  EXPECT_GT(graded["multirate_steps"], 0);
  EXPECT_NEAR(graded.probe(0), 30, 1e-6);
  EXPECT_NEAR(graded.probe(1), 10, 1e-3);
  EXPECT_LT(graded["steps"], 3000);

  // The heater holds 5 until the loss of t u outgrows it at t = 2, and is on from then.
  const double exact = 3.81676; // by quadrature
  const Changes until{"Time/End time=3"};
  EXPECT_NEAR(
      run(until + Changes{"Equation/Source=10*(u < 5) - t*u", "Output/Probes=0, 0"}).probe(), exact,
      2e-3);
  EXPECT_NEAR(run(until + Changes{"ODE/Variables=a", "ODE/Slow=10*(a < 5) - t*a"}).probe(), exact,
              2e-3);
}

TEST(Fault, KinksAndLimitedDomainsInAnOde)
{
  const Changes ode{"ODE/Variables=a", "ODE/Initial value=1", "Time/End time=20"};
  for (const char *force : {"ODE/Slow=-a/(1e-4 + a)", "ODE/Slow=-sqrt(a)", "ODE/Fast=-a^0.3"})
    EXPECT_NEAR(run(ode + Changes{force}).probe(), 0, 1e-4) << force;
}

TEST(Fault, AFormulaThatTurnsNaNIsNamedWithThePlaceAndU)
{
  for (const char *source : {"Equation/Source=sqrt(u) - 2", "Equation/Source=acosh(1 + u) - 2"}) {
    const Result result = run({source, "Equation/Initial value=1", "Time/End time=3"});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.message, mentions("Equation/Source", "NaN", "at the point (", "u = -"))
        << source;
  }
}

TEST(Fault, APoleThatHasNoIntegralGetsANotice)
{
  EXPECT_THAT(run({"Equation/Source=1/t"}).output, mentions("notice", "singular"));
}

TEST(Fault, AnEmptyParameterFileIsRefused)
{
  for (const char *text : {"", "\n# nothing\n"})
    EXPECT_EQ(run_text(text).status, 2);
}

TEST(HeatBalance, IsWhatAnInsulatedRunHasLostOverItsSupplyAndGetsANoticeIfLarge)
{
  const Changes problem{
      "Mesh/Cells per side=8", "Mesh/Cell size=max(0.005, sqrt((x - 0.5)^2 + (y - 0.5)^2))",
      "Solver/Fast region=(x - 0.5)^2 + (y - 0.5)^2 < 0.01", "Equation/Source=3*t^2/0.75"};
  const Result coarse = run(problem + Changes{"Solver/Method=mrkc", "Time/Step size=0.25"});
  EXPECT_NEAR(coarse["heat_balance"], coarse.total_heat() - 1, 1e-9);
  EXPECT_THAT(coarse.output, mentions("notice: The heat balance"));
  const Result fine = run(problem + Changes{"Boundary left/Value=t", "Boundary top/Flux=-u^4"});
  EXPECT_LT(std::abs(fine["heat_balance"]), 1e-4);
  EXPECT_THAT(fine.output, testing::Not(mentions("notice")));
}

/// A tensor whose axis runs across the diagonals of the grid, which makes negative weights.
const Changes slanted{"Mesh/Shape=square", "Equation/Conductivity=1, -0.95; -0.95, 1",
                      "Output/Interval=1"};

TEST(Bounds, AreReportedOrElseKeptWithTheHeat)
{
  const Changes problem =
      slanted +
      Changes{"Mesh/Cells per side=16", "Time/End time=0.003",
              "Equation/Initial value=20 + 80*(abs(x - 0.5) < 0.1 && abs(y - 0.5) < 0.1)"};
  const Result plain = run(problem);
  const std::vector<double> broken = plain.state();
  EXPECT_LT(*std::min_element(broken.begin(), broken.end()), 19);
  EXPECT_THAT(plain.output, mentions("notice", "bounds", "at the point (", "Keep bounds"));

  const Result kept = run(problem + Changes{"Solver/Keep bounds=true"});
  EXPECT_THAT(kept.state(), testing::Each(testing::AllOf(testing::Ge(20), testing::Le(100))));
  EXPECT_NEAR(kept.total_heat(), 20 + 80 * 0.04, 1e-10);
  EXPECT_THAT(kept.output, testing::Not(mentions("bounds")));
}

TEST(Bounds, AreKeptWithoutALossOfOrderOrOfWhatASinkDraws)
{
  // Two spots of heat from t = 0, along the axes (1, -1) and (1, 1) of the tensor.
  const std::string u = "exp(-(x - y)^2/(8*1.95*t) - (x + y - 1)^2/(8*0.05*t))/t";
  std::vector<double> errors;
  for (const double cells : {64, 128})
    errors.push_back(
        run(slanted + Changes{set("Mesh/Cells per side", cells), "Time/Start time=0.02",
                              "Time/End time=0.022", "Equation/Initial value=" + u,
                              "Equation/Exact solution=" + u, "Boundary all/Value=" + u,
                              "Solver/Keep bounds=true"})["l2_error"]);
  EXPECT_NEAR(std::log2(errors[0] / errors[1]), 2, 0.25);

  const Result drawn = run(
      slanted + Changes{"Solver/Keep bounds=true", "Boundary left/Flux=-1", "Output/Probes=0, 0"});
  EXPECT_NEAR(drawn.total_heat(), -1, 1e-9);
  EXPECT_NEAR(drawn.probe(),
              run(slanted + Changes{"Boundary left/Flux=-1", "Output/Probes=0, 0"}).probe(), 0.02);
}

} // namespace
} // namespace mrock::test
