// Advection and periodic sides, against exact solutions.

#include "support/errors.h"
#include "support/run.h"

#include <gtest/gtest.h>

#include <cmath>

namespace mrock::test {
namespace {

const Changes travelling_wave{"Mesh/Shape=line",
                              "Mesh/Periodic=left, right",
                              "Equation/Conductivity=0.01",
                              "Equation/Velocity=1",
                              "Equation/Initial value=sin(2*pi*x)",
                              "Output/Interval=9",
                              "Equation/Exact solution=exp(-0.04*pi^2*t)*sin(2*pi*(x - t))"};

TEST(Reference, AWaveTravelsRoundAPeriodicLineWithOrderTwo)
{
  for (const char *method :
       {"Solver/Method=mrock2", "Solver/Method=mrkc2", "Solver/Method=implicit"}) {
    const auto error = [&](int cells) {
      return run(travelling_wave + Changes{set("Mesh/Cells per side", cells),
                                           "Time/Relative tolerance=1e-5", method})["max_error"];
    };
    const double fine = error(200);
    EXPECT_LT(fine, 8e-4) << method;
    EXPECT_NEAR(std::log2(error(100) / fine), 2, 0.1) << method;
  }
}

TEST(Advection, CarriesABlockWithoutWigglesAndKeepsItsTotal)
{
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Cells per side=24", "Equation/Conductivity=1e-7",
           "Equation/Velocity=sin(pi*x)*cos(pi*y)*cos(t), -cos(pi*x)*sin(pi*y)*cos(t)",
           "Output/Interval=9", "Equation/Initial value=x < 0.5 && y < 0.5",
           "Mesh/Cell size=max(0.01, abs(x - 0.5) + y)"});
  EXPECT_GT(result["regions/all/min"], -1e-6);
  EXPECT_LT(result["regions/all/max"], 1 + 1e-6);
  EXPECT_NEAR(result.total_heat(), result.table("steps.csv").front().at(7), 1e-9);
  EXPECT_THAT(result.output, testing::Not(mentions("divergence")));
}

TEST(Advection, FollowsAVelocityInWhichPlaceAndTimeAreMixed)
{
  // The characteristics of x' = 1/(1 + x + t) keep (2 + x + t) exp(-x).
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=50", "Equation/Conductivity=0",
           "Equation/Velocity=1/(1 + x + t)", "Formula exact/Value=(2 + x + t)*exp(-x)",
           "Equation/Initial value=exact", "Equation/Exact solution=exact",
           "Boundary left/Value=exact"});
  EXPECT_LT(result["l2_error"], 1e-3);
  EXPECT_THAT(result.output, mentions("divergence"));
}

TEST(Advection, HasTheExactSteadyLayerAndFlowsThatAddUp)
{
  for (const double k : {0.1, 1e-5}) {
    const Result result =
        run({"Mesh/Shape=line", "Mesh/Cells per side=100", "Equation/Capacity=2",
             set("Equation/Conductivity", 2 * k), "Equation/Velocity=1", "Boundary left/Value=1",
             "Boundary right/Value=0", "Output/Probes=0.9", "Solver/Method=steady"});
    EXPECT_NEAR(result.probe(), std::expm1(-0.1 / k) / std::expm1(-1 / k), 5e-4) << k;
    EXPECT_NEAR(result["flows/left"], 2, 1e-3);
    EXPECT_NEAR(result["flows/left"] + result["flows/right"], 0, 1e-5);
    EXPECT_LT(result["regions/all/max"], 1 + 1e-6);
  }
}

TEST(Advection, CarriesLatentHeat)
{
  // The source adds 10 x to the heat, of which 4 melts what passes.
  for (const char *method : {"Solver/Method=mrock2", "Solver/Method=steady"})
    EXPECT_NEAR(run({"Mesh/Shape=line", "Mesh/Cells per side=50", "Equation/Capacity=2",
                     "Equation/Conductivity=1e-4", "Equation/Velocity=1", "Equation/Source=10",
                     "Equation/Latent heat=4", "Equation/Melting range=0.5, 1.5",
                     "Boundary left/Value=0", "Output/Probes=0.9", "Time/End time=2", method})
                    .probe(),
                2.5, 0.01)
        << method;
}

TEST(Periodic, SidesStayMatchedUnderLocalRefinement)
{
  const Changes wave{"Equation/Conductivity=0.1", "Time/End time=0.1", "Mesh/Cells per side=24",
                     "Equation/Exact solution=exp(-0.4*pi^2*t)*sin(2*pi*(x - t))",
                     "Mesh/Cell size=max(0.003, sqrt(x^2 + (y - 0.3)^2 + z^2))"};
  const Result square =
      run(travelling_wave + wave +
          Changes{"Mesh/Shape=square", "Equation/Velocity=1, 0.5",
                  "Mesh/Periodic=left, right; bottom, top", "Output/Probes=0, 0.3; 1, 0.3"});
  EXPECT_LT(square["max_error"], 8e-3);
  EXPECT_GT(square["multirate_steps"], 0);
  EXPECT_NEAR(square.probe(0), square.probe(1), 1e-14);
  EXPECT_NEAR(square["volume"], 1, 1e-12);
  const Result cube =
      run(travelling_wave + wave +
          Changes{"Mesh/Shape=cube", "Mesh/Cells per side=12", "Equation/Velocity=1, 0.5, 0",
                  "Mesh/Periodic=left, right; bottom, top; back, front"});
  EXPECT_LT(cube["max_error"], 0.035);
}

TEST(Periodic, DataThatJumpAtTheSidesKeepTheirTotals)
{
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Periodic=left, right", "Equation/Initial value=x",
           "Equation/Source=x^2 < 0.25", "Boundary all/Flux=x", "Equation/Conductivity=1 + x",
           "Solver/Method=implicit"});
  EXPECT_NEAR(result.total_heat(), 0.5 + 0.5 + 1, 1e-3);
}

TEST(Periodic, SidesMayBeTurnedAboutTheOrigin)
{
  // A quarter of a field that a quarter turn leaves as it is.
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Cells per side=32", "Mesh/Periodic=left, bottom",
           "Formula exact/Value=x*y*(x^2 - y^2)", "Boundary all/Value=exact",
           "Equation/Exact solution=exact", "Solver/Method=steady"});
  EXPECT_LT(result["max_error"], 1e-3);
}

TEST(Periodic, SidesThatCannotBeJoinedGetTheFileTheLineAndTheCause)
{
  const auto message = [](const std::string &pairs, const Changes &changes = {}) {
    return run_text("subsection Mesh\nset Periodic = " + pairs + "\nend\n", changes).message;
  };
  const Changes square{"Mesh/Shape=square"};
  EXPECT_THAT(message("left, right"),
              mentions("case.prm:2", "left and right do not match", "8 and 4"));
  EXPECT_THAT(message("left, bottom", square + Changes{"Mesh/Extent=1, 2"}),
              mentions("case.prm:2", "no twin"));
  EXPECT_THAT(message("left, rihgt"), mentions("case.prm:2", "did you mean right"));
  EXPECT_THAT(message("left"), mentions("case.prm:2", "not a pair"));
  EXPECT_THAT(message("left, left", square), mentions("case.prm:2", "twice"));
  EXPECT_THAT(message("left, right", square + Changes{"Mesh/Cells per side=1"}),
              mentions("case.prm:2", "three cells"));
  EXPECT_THAT(message("left, right", square + Changes{"Boundary left/Value=0"}),
              mentions("case.prm:2", "no condition"));
}

} // namespace
} // namespace mrock::test
