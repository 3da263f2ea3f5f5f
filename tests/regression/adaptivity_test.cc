// The error of the mesh, and meshes that adapt to a tolerance, against exact solutions.

#include "base/range.h"
#include "support/errors.h"
#include "support/exact.h"
#include "support/run.h"

#include <gtest/gtest.h>

namespace mrock::test {
namespace {

Result run_adaptive(const std::string &name, const Changes &changes)
{
  return run_program({MROCK_SOURCE_DIR "/tests/regression/adaptive/" + name + ".prm"}, changes);
}

void expect_a_fair_estimate(const Result &result)
{
  EXPECT_THAT(result["mesh_error/l2"] / result["l2_error"],
              testing::AllOf(testing::Gt(0.5), testing::Lt(2)));
}

/// The largest range in regions.csv.
double range_of_the_run(const Result &result)
{
  Range values = Range::nothing();
  for (const std::vector<double> &row : result.table("regions.csv"))
    values.include({row[1], row[3]});
  return values.width();
}

void expect_the_promise(const Result &result, double tolerance)
{
  EXPECT_LT(result["max_error"], tolerance * range_of_the_run(result));
  EXPECT_THAT(result.output, testing::Not(mentions("notice")));
  expect_a_fair_estimate(result);
}

class AdaptedMesh : public testing::TestWithParam<double> {
protected:
  [[nodiscard]] static Changes tolerance() { return {set("Mesh/Tolerance", GetParam())}; }
};

TEST_P(AdaptedMesh, MeetsItsToleranceAtACornerAndAtTwoFronts)
{
  for (const char *name : {"corner", "fisher", "freezing"}) {
    SCOPED_TRACE(name);
    expect_the_promise(run_adaptive(name, tolerance()), GetParam());
  }
}

TEST_P(AdaptedMesh, FindsTheRiseOfAHotSpot)
{
  const Result result = run_adaptive("hot_die", tolerance());
  EXPECT_NEAR(result.probe(), 20.25, GetParam() * 20.25);
  EXPECT_NEAR(result.probe(), 20.25, 2 * result["mesh_error/probes/0"]);
  EXPECT_LT(result["vertices"], 70'000); // three global refinements have 440,657
}

TEST_P(AdaptedMesh, FollowsTheBeamOfEagarAndTsai)
{
  const double wanted = 3 * GetParam();
  const Result result =
      run_adaptive("beam", {set("Mesh/Tolerance", wanted), "Output/Interval=0.25"});
  for (const std::vector<double> &row : result.table("probes.csv"))
    if (const double t = row[0]; t >= 0.25) {
      for (const int k : {0, 1})
        ASSERT_NEAR(row[1 + k], behind_gaussian(10 - k - 6 - 4 * t, 0, 4, t, 1),
                    wanted * range_of_the_run(result))
            << t;
    }
}

INSTANTIATE_TEST_SUITE_P(At, AdaptedMesh, testing::Values(0.04, 0.02, 0.01));

const Changes decaying_mode{"Mesh/Cells per side=8", "Time/End time=0.02",
                            "Equation/Initial value=mode", "Equation/Exact solution=mode"};

TEST(MeshError, IsEstimatedOnAFixedMeshWhichItLeavesAsItIs)
{
  for (const auto &[shape, mode] : {std::pair("line", "cos(pi*x)*exp(-pi^2*t)"),
                                    {"square", "cos(pi*x)*cos(pi*y)*exp(-2*pi^2*t)"},
                                    {"cube", "cos(pi*x)*cos(pi*z)*exp(-2*pi^2*t)"}}) {
    const Changes problem = decaying_mode + Changes{std::string("Mesh/Shape=") + shape,
                                                    std::string("Formula mode/Value=") + mode};
    const Result result = run(problem + Changes{"Output/Mesh error=true"});
    expect_a_fair_estimate(result);
    EXPECT_NEAR(std::log2(result["mesh_error/max"] / result["max_error"]), 0, 1) << shape;
    EXPECT_EQ(result.state(), run(problem).state());
  }
  for (const char *name : {"corner", "fisher", "freezing"})
    expect_a_fair_estimate(
        run_adaptive(name, {"Output/Mesh error=true", "Mesh/Global refinements=1"}));
}

TEST(MeshError, GetsANoticeOnlyIfTheMeshIsFarTooCoarse)
{
  for (const char *name : {"hot_die", "fisher", "beam"})
    EXPECT_THAT(run_adaptive(name, {}).output, mentions("too coarse", "Mesh/Tolerance")) << name;
  for (const Result &result :
       {run_adaptive("fisher", {"Mesh/Global refinements=3"}),
        run({"Mesh/Cells per side=32", "Boundary left/Value=1", "Boundary top/Value=0"})})
    EXPECT_THAT(result.output, testing::Not(mentions("notice")));
}

TEST(Adaptivity, WorksWithPeriodicSidesAdvectionAndAnAxis)
{
  const Changes common{"Mesh/Shape=square", "Mesh/Cells per side=4", "Mesh/Tolerance=0.02",
                       "Equation/Initial value=g", "Equation/Exact solution=g"};
  expect_the_promise(
      run(common +
          Changes{
              "Mesh/Periodic=left, right; bottom, top", "Equation/Velocity=1, 0.5",
              "Equation/Conductivity=0.004", "Time/End time=0.4",
              "Formula r2/Value=(mod(x - 0.2 - t, 1) - 0.5)^2 + (mod(y - 0.4 - t/2, 1) - 0.5)^2",
              "Formula g/Value=exp(-r2/(0.01 + 0.016*t))/(1 + 1.6*t)"}),
      0.02);
  expect_the_promise(
      run(common + Changes{"Mesh/Coordinates=axisymmetric", "Time/End time=0.004",
                           "Formula g/Value=exp(-(x^2 + y^2)/(0.01 + 4*t))/(1 + 400*t)^1.5"}),
      0.02);
}

TEST(Adaptivity, FindsASourceThatSwitchesOnInACoarsePlaceAndCoarsensAfterIt)
{
  // On an endless plane, the source raises its middle by ln(1 + 4 t/4e-4).
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Cells per side=4", "Mesh/Tolerance=0.02",
           "Equation/Initial value=x", "Boundary left/Value=0", "Boundary right/Value=1",
           "Equation/Source=1e4*(t > 0.52 && t < 0.521)*exp(-((x - 0.4)^2 + (y - 0.6)^2)/4e-4)",
           "Output/Probes=0.4, 0.6"});
  EXPECT_NEAR(
      std::ranges::max(result.table("probes.csv"), {}, [](const auto &row) { return row[1]; })[1],
      0.4 + std::log(11), 0.02 * 2.8);
  EXPECT_LT(result["vertices"], result["most_vertices"] / 2);
}

TEST(Adaptivity, GivesEachSpeciesItsOwnTolerance)
{
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=4", "Mesh/Tolerance=0.005", "Time/End time=1e-3",
           "Species a/Initial value=1e6*x", "Species a/Diffusivity=0",
           "Formula g/Value=1e-6*exp(-x^2/(1e-3 + 4*t))/sqrt(1 + 4e3*t)",
           "Species b/Initial value=g", "Species b/Exact solution=g"});
  EXPECT_LT(result["errors/b/max"], 0.005 * 1e-6);
  EXPECT_NEAR(std::log2(result["mesh_error/b/l2"] / result["errors/b/l2"]), 0, 1);
}

TEST(Adaptivity, KeepsTheHeatAndTheBoundsThroughMeltingAndTwoMaterials)
{
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Cells per side=4", "Mesh/Tolerance=0.1", "Solver/Method=rkc2",
           "Time/End time=0.05", "Material hot/Where=x < 0.25 && y < 0.5",
           "Material hot/Initial value=303", "Material hot/Capacity=3 + u/300",
           "Equation/Initial value=300", "Equation/Latent heat=1", "Equation/Melting range=300.5"});
  EXPECT_GT(result["rebuilds"], 2);
  const Rows steps = result.table("steps.csv");
  EXPECT_NEAR(steps.back()[7], steps.front()[7], 1e-11 * std::abs(steps.front()[7]));
  EXPECT_NEAR(range_of_the_run(result), 3, 0.01);
}

TEST(Adaptivity, EndsAtEachLimitWithANoticeOfTheError)
{
  const Result rationed =
      run_adaptive("corner", {"Mesh/Tolerance=1e-5", "Mesh/Maximum cells=2000"});
  EXPECT_THAT(rationed["cells"], testing::AllOf(testing::Gt(1000), testing::Le(2000)));
  EXPECT_THAT(rationed.output, mentions("notice: The error of u reaches", "Maximum cells"));
  EXPECT_THAT(run_adaptive("corner", {"Mesh/Tolerance=1e-3", "Mesh/Maximum cells=50"}).output,
              mentions("Maximum cells of at least 96"));
  EXPECT_THAT(run_adaptive("corner", {"Mesh/Tolerance=1e-3", "Mesh/Smallest cell=0.02"}).output,
              mentions("Smallest cell", "near (0."));

  const Changes steady{"Mesh/Shape=square", "Solver/Method=steady", "Mesh/Tolerance=0.01"};
  const Result jump = run(
      steady + Changes{"Boundary left/Value=1", "Boundary all/Value=0", "Output/Probes=0.5, 0.5"});
  EXPECT_THAT(jump.output, mentions("singularity"));
  EXPECT_NEAR(jump.probe(), 0.25, 0.01);
  const Result point =
      run(steady + Changes{"Point source a/Position=0.47, 0.52", "Point source a/Power=2*pi",
                           "Boundary all/Value=-log(sqrt((x - 0.47)^2 + (y - 0.52)^2))",
                           "Output/Probes=0.57, 0.52"});
  EXPECT_THAT(point.output, mentions("singularity"));
  EXPECT_NEAR(point.probe(), std::log(10), 0.03);
}

TEST(Adaptivity, RefusesAToleranceInPercent)
{
  EXPECT_THAT(run({"Mesh/Tolerance=5"}).message, mentions("Mesh/Tolerance", "0.01"));
}

} // namespace
} // namespace mrock::test
