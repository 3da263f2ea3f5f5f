// Fields at rest, gradients and solubilities, against exact solutions.

#include "support/errors.h"
#include "support/run.h"

#include <gtest/gtest.h>

#include <cmath>

namespace mrock::test {
namespace {

/// An L-shaped conductor between the electrodes left and right.
const Changes conductor{"Formula sigma/Value=1/T",      "Species V/Capacity=0",
                        "Species V/Conductivity=sigma", "Species T/Source=sigma*grad2(V)",
                        "Species T/Initial value=1",    "Boundary left/Value V=0"};

/// Two layers, with c/S = 2 on the left. At rest they pass 2 / (0.4/(1*3) + 0.6/(2*0.1)).
const Changes layers{"Mesh/Shape=line",
                     "Mesh/Cells per side=20",
                     "Equation/Solubility=3",
                     "Material b/Where=x > 0.4",
                     "Material b/Conductivity=2",
                     "Material b/Solubility=0.1",
                     "Output/Probes=0.39999; 0.40001"};
const Changes across{"Boundary left/Value=6", "Boundary right/Value=0", "Time/End time=3"};
constexpr double flux_of_layers = 2 / (0.4 / 3 + 0.6 / 0.2);

class CoupledFields : public testing::TestWithParam<std::string> {
protected:
  static Result solve(const Changes &changes)
  {
    return run(changes + Changes{"Solver/Method=" + GetParam()});
  }
};

TEST(Solubility, TakesAValueForTheSideThatItIsMeantFor)
{
  for (const char *value : {"y < 0.5 ? 1 : 100", "y > 0.5 ? 100 : 1"}) {
    const Result result =
        run({"Mesh/Shape=square", "Mesh/Cells per side=4", "Equation/Solubility=1",
             "Material b/Where=y > 0.5", "Material b/Solubility=100",
             std::string("Boundary left/Value=") + value, "Boundary right/Value=0",
             "Solver/Method=steady"});
    EXPECT_NEAR(result["flows/left"], 50.5, 1e-6) << value;
  }
}

TEST(FieldAtRest, NeedsNoFinerMeshInAnInsulator)
{
  const Changes bar =
      conductor + Changes{"Mesh/Cells per side=4",         "Material pvc/Where=y > 0.5",
                          "Material pvc/Conductivity V=0", "Material pvc/Source T=0",
                          "Boundary right/Value V=0.1",    "Time/End time=0.01"};
  EXPECT_THAT(run(bar).output, testing::Not(testing::HasSubstr("too coarse for V")));
  EXPECT_LT(run(bar + Changes{"Mesh/Tolerance=0.05", "Boundary right/Value V=1"})["most_vertices"],
            5000);
}

TEST(SpeciesInPlace, IsNotFollowedIntoItsJump)
{
  const Result result = run({"Mesh/Shape=line", "Mesh/Tolerance=0.01", "Species c/Initial value=x",
                             "Species w/Diffusivity=0", "Species w/Source=x > 1/3"});
  EXPECT_NEAR(result["regions/all/w/mean"], 2.0 / 3, 3e-3);
  EXPECT_THAT(result.output, testing::HasSubstr("Smallest cell, which is 0.002"));
}

TEST_P(CoupledFields, ReachTheTemperatureOfKohlrausch)
{
  // With k = L sigma T, the largest T is sqrt(1 + U^2 / 4L) in any shape.
  const Result result =
      solve(conductor + Changes{"Mesh/Cells per side=16", "Boundary right/Value V=2",
                                "Boundary left/Value T=1", "Boundary right/Value T=1",
                                "Time/End time=3"});
  EXPECT_NEAR(result["regions/all/T/max"], std::sqrt(2), 4e-3);
  EXPECT_NEAR(-(result["flows/left/T"] + result["flows/right/T"]) / (2 * result["flows/right/V"]),
              1, 2e-4);
}

TEST_P(CoupledFields, HaveOneValueOnAnElectrode)
{
  const Result result =
      solve(conductor + Changes{"Boundary right/Total flux V=0.3", "Boundary all/Flux T=1 - T",
                                "Output/Probes=1, 0.5; 1, 0.875", "Time/End time=0.5"});
  EXPECT_NEAR(result["flows/right/V"], 0.3, 1e-6);
  EXPECT_NEAR(result["flows/left/V"], -0.3, 1e-6);
  EXPECT_NEAR(result.probe(0), result.probe(2), 1e-14);
}

TEST_P(CoupledFields, PassLayersAsTheirPermeabilitiesAllow)
{
  const Result result = solve(layers + across);
  EXPECT_NEAR(result["flows/left"] / flux_of_layers, 1, 1e-3);
  EXPECT_NEAR(result["flows/right"] / flux_of_layers, -1, 1e-3);
  EXPECT_NEAR(result.probe(0) / result.probe(1), 30, 2e-3);
  EXPECT_NEAR(result["regions/b/max"], 0.1 * 3 * flux_of_layers, 1e-4);
}

TEST_P(CoupledFields, FillTrapsAndRecombineByTheConcentrationOfEachSide)
{
  // The surface keeps c = 0.2 in b, and so 6 in a. Traps hold c / (1 + c).
  const Result result =
      solve({"Mesh/Shape=square", "Mesh/Cells per side=4", "Formula r/Value=50*(c*(1 - w) - w)",
             "Species c/Solubility=3", "Species w/Diffusivity=0", "Material b/Where=x > 0.5",
             "Material b/Solubility c=0.1", "Material b/Source c=-r", "Material b/Source w=r",
             "Boundary top/Flux c=x > 0.5 ? 100*(0.04 - c^2) : 0", "Time/End time=300",
             "Output/Probes=0.25, 0.5; 0.55, 0.5"});
  EXPECT_NEAR(result.probe(0), 6, 5e-3);
  EXPECT_NEAR(result.probe(2), 0.2, 2e-4);
  EXPECT_NEAR(result.probe(3), 0.2 / 1.2, 2e-4);
}

INSTANTIATE_TEST_SUITE_P(With, CoupledFields, testing::Values("", "mrock2", "implicit", "steady"));

TEST(FieldAtRest, FollowsItsDataAndKeepsTheOrder)
{
  // V = x sin(t), so T' = sin(t)^2 / T.
  const Changes wire = conductor + Changes{"Mesh/Shape=line", "Boundary right/Value V=sin(t)",
                                           "Output/Probes=0.5", "Time/End time=2"};
  const double exact = std::sqrt(1 + 2 - std::sin(4) / 2);
  const auto error = [&](const char *step) {
    return run(wire + Changes{step, "Solver/Method=rock2"}).probe(1) - exact;
  };
  EXPECT_NEAR(error("Time/Step size=0.05") / error("Time/Step size=0.025"), 4, 0.5);
  for (const char *method : {"Solver/Method=", "Solver/Method=auto", "Solver/Method=implicit"}) {
    const Result result = run(wire + Changes{method});
    EXPECT_NEAR(result.probe(1), exact, 5e-4) << method;
    for (const std::vector<double> &row : result.table("probes.csv"))
      EXPECT_NEAR(row[1], std::sin(row[0]) / 2, 1e-7) << method;
  }
}

TEST(FieldAtRest, DrivesAFlow)
{
  // Darcy's velocity is 3, and c = (exp(3 x) - 1) / (exp(3) - 1).
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Cells per side=32, 2", "Species p/Capacity=0",
           "Species c/Velocity=-ddx(p), -ddy(p)", "Boundary left/Total flux p=3",
           "Boundary right/Value p=0", "Boundary left/Value c=0", "Boundary right/Value c=1",
           "Output/Probes=0.5, 0.5", "Time/End time=2"});
  EXPECT_NEAR(result.probe(1), std::expm1(1.5) / std::expm1(3), 1e-3);
  EXPECT_NEAR(result["flows/left/c"] + result["flows/right/c"], 0, 1e-3);
  EXPECT_NEAR(result["flows/top/c"], 0, 1e-6);
  EXPECT_THAT(result.output, testing::Not(mentions("notice")));
}

TEST(Gradient, OfTheOneUnknownMayStandInItsSource)
{
  // With u = ln(w), u'' + u'^2 = 0 is w'' = 0.
  const Result result = run({"Mesh/Shape=line", "Mesh/Cells per side=40",
                             "Equation/Source=grad2(u)", "Boundary left/Value=0",
                             "Boundary right/Value=1", "Output/Probes=0.5", "Time/End time=2"});
  EXPECT_NEAR(result.probe(), std::log((1 + std::exp(1)) / 2), 2e-4);
  EXPECT_NEAR(run({"Table ddx/Values=0, 2; 9, 2", "Equation/Source=ddx(u)"})["regions/all/mean"], 2,
              1e-9);
}

TEST(Solubility, KeepsTheAmountWhileATemperatureMovesIt)
{
  // At the end, S is 3 in a and 0.1 e^2 in b.
  for (const char *method : {"Solver/Method=mrock2", "Solver/Method=implicit"}) {
    const Result result = run({"Mesh/Shape=line", "Mesh/Cells per side=20",
                               "Species c/Solubility=3", "Species c/Initial value=1",
                               "Species T/Source=t < 1 ? 2 : 0", "Material b/Where=x > 0.4",
                               "Material b/Solubility c=0.1*exp(T)", "Time/End time=4", method});
    EXPECT_NEAR(result["regions/all/c/mean"], 1, 1e-10) << method;
    EXPECT_NEAR(result["regions/all/c/max"], 3 / (0.4 * 3 + 0.06 * std::exp(2)), 1e-3) << method;
  }
}

TEST(Solubility, ThatIsTheSameEverywhereChangesNothing)
{
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=50", "Equation/Solubility=exp(40*t)",
           "Equation/Initial value=cos(pi*x)", "Time/End time=0.1"});
  EXPECT_NEAR(result["regions/all/max"], std::exp(-0.1 * M_PI * M_PI), 5e-4);
}

TEST(CoupledInput, IsRefusedWithItsCause)
{
  EXPECT_THAT(run(conductor + Changes{"Boundary left/Value V="}).message,
              mentions("Species V", "nothing fixes"));
  EXPECT_THAT(
      run(conductor + Changes{"Boundary left/Value V=", "Boundary left/Total flux V=1"}).message,
      mentions("nothing fixes"));
  EXPECT_THAT(run(conductor + Changes{"Boundary top/Total flux T=1"}).message,
              mentions("Total flux T", "Capacity = 0"));
  EXPECT_THAT(run(conductor + Changes{"Species T/Conductivity=grad2(V)"}).message,
              mentions("Conductivity", "gradient"));
  EXPECT_THAT(run(conductor + Changes{"Species T/Source=ddx(2*V)"}).message,
              mentions("ddx", "name of an unknown"));
  EXPECT_THAT(run(conductor + Changes{"Species T/Source=ddx(W)"}).message,
              mentions("ddx", "\"W\""));
  EXPECT_THAT(run(conductor + Changes{"Species T/Source=1/grad2(V)"}).message,
              mentions("T/Source", "infinite"));
  EXPECT_THAT(run(layers + Changes{"Material b/Solubility=0"}).message,
              mentions("b/Solubility", "positive"));
  EXPECT_THAT(run(layers + across + Changes{"Material b/Solubility=1 - t"}).message,
              mentions("b/Solubility", "positive"));
  EXPECT_THAT(run(layers + Changes{"Material b/Solubility=u"}).message,
              mentions("b/Solubility", "own species"));
  EXPECT_THAT(run(layers + Changes{"Equation/Velocity=1"}).message,
              mentions("Velocity", "Solubility"));
}

} // namespace
} // namespace mrock::test
