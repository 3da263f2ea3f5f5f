// Cells that arrive and leave, powder, torches, and the pool, against exact solutions.

#include "support/errors.h"
#include "support/run.h"

#include <gtest/gtest.h>

#include <cmath>

namespace mrock::test {
namespace {

const Changes right_half{"Mesh/Shape=square", "Mesh/Cells per side=4", "Material b/Where=x > 0.5",
                         "Time/End time=20"};

TEST(AddedMaterial, MixesItsHeatAtItsOwnTimeWhateverTheSteps)
{
  const Changes late{"Material b/Added when=t > 0.37", "Material b/Added value=4",
                     "Material b/Capacity=3", "Output/Probes=0.9, 0.5", "Equation/Initial value=2"};
  for (const Changes &steps :
       {Changes{}, {"Solver/Method=implicit"}, {"Solver/Method=mrkc2", "Time/Step size=0.25"}}) {
    const Result result = run(right_half + late + steps);
    EXPECT_NEAR(result["regions/all/mean"], 3.5, 2e-4);
    EXPECT_NEAR(result["energies/sources"], 6, 1e-9);
    EXPECT_EQ(result["volume"], 1);
    double last_absent = 0;
    for (const std::vector<double> &row : result.table("probes.csv"))
      last_absent = std::isnan(row[1]) ? row[0] : last_absent;
    EXPECT_NEAR(last_absent, 0.37, 1e-12);
  }
}

TEST(AddedMaterial, BringsItsLatentHeat)
{
  // It holds 3 + 1 over the solid at zero, so both halves end solid.
  const Result result =
      run(right_half + Changes{"Material b/Added when=t > 1", "Material b/Added value=3",
                               "Material b/Latent heat=1", "Material b/Melting range=2.5"});
  EXPECT_NEAR(result["regions/all/mean"], (3 + 1) / 2.0, 1e-4);
}

TEST(AddedMaterial, GivesTheProfileOfABarThatGrowsAtASteadySpeed)
{
  // A sink takes the heat that the tip brings: u = A exp(-b s) behind it, with b^2 + 2 b = 3 and (b
  // + 2) A = 2.
  const Result result = run({"Mesh/Shape=line", "Mesh/Extent=10", "Mesh/Cells per side=400",
                             "Equation/Added when=x < 2*t", "Equation/Added value=1",
                             "Equation/Source=-3*u", "Time/End time=4", "Output/Probes=7"});
  EXPECT_NEAR(result.probe(), 2.0 / 3 * std::exp(-1), 2e-3);
  EXPECT_NEAR(result["volume"], 8, 1e-9);
}

TEST(RemovedMaterial, AblatesAtTheSpeedThatItsHeatAllows)
{
  // The flux 2 heats what leaves from 0 to 1, so the face ends up moving at the speed 2.
  const auto length_at = [](double end) {
    return run({"Mesh/Shape=line", "Mesh/Extent=8", "Mesh/Cells per side=320",
                "Equation/Removed when=u > 1", "Boundary left/Flux=0", "Boundary all/Flux=2",
                set("Time/End time", end)})["volume"];
  };
  EXPECT_NEAR(length_at(2) - length_at(3), 2, 0.06);
}

TEST(RemovedMaterial, TakesAllOfItsLatentHeat)
{
  const auto length_at = [](double end) {
    return run({"Mesh/Shape=line", "Mesh/Extent=8", "Mesh/Cells per side=160",
                "Equation/Latent heat=1", "Equation/Melting range=1", "Equation/Removed when=u > 1",
                "Boundary left/Flux=0", "Boundary all/Flux=4",
                set("Time/End time", end)})["volume"];
  };
  EXPECT_NEAR(length_at(2) - length_at(3), 4.0 / (1 + 1), 0.11);
}

TEST(RemovedMaterial, LeavesTheRestAsItWasAndMayLeaveNothing)
{
  const Changes problem =
      right_half + Changes{"Equation/Initial value=x", "Equation/Conductivity=1e-12",
                           "Material b/Removed when=t > 3"};
  const Result result = run(problem);
  EXPECT_NEAR(result["regions/all/mean"], 0.25, 1e-9);
  EXPECT_NEAR(result["energies/sources"], -0.375, 1e-9);
  EXPECT_EQ(run(problem + Changes{"Equation/Removed when=t > 5"})["volume"], 0);
}

TEST(RemovedMaterial, NeverArrivesIfItIsRemovedFromTheStart)
{
  EXPECT_NEAR(run(right_half +
                  Changes{"Equation/Added when=x < t", "Equation/Removed when=y > 0.5"})["volume"],
              0.5, 1e-12);
}

TEST(AddedMaterial, KeepsItsHeatOnAMeshThatAdapts)
{
  // Each half is long beside the layer that has grown where they touch: u = 1 + erf(s / 2 sqrt(t)).
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=8", "Mesh/Tolerance=0.005",
           "Material b/Where=x > 0.5", "Material b/Added when=t > 0.0011",
           "Material b/Added value=2", "Time/End time=0.002", "Output/Probes=0.53"});
  EXPECT_NEAR(result.probe(), 1 + std::erf(0.5), 0.01);
  EXPECT_NEAR(result.total_heat(), 1, 1e-12);
  EXPECT_GT(result["rebuilds"], 0);
}

TEST(AddedMaterial, GetsNothingFromAPointSourceBeforeItHasCome)
{
  const Result result =
      run(right_half + Changes{"Material b/Added when=t > 5", "Point source p/Position=0.9, 0.5",
                               "Point source p/Power=1"});
  EXPECT_NEAR(result.total_heat(), 15, 1e-9);
  EXPECT_THAT(result.output, mentions("notice", "power is lost"));
}

TEST(AddedMaterial, IsCooledOnTheSurfaceOfTheMoment)
{
  const Result result =
      run(right_half + Changes{"Material b/Added when=t > 5", "Boundary all/Flux=1"});
  EXPECT_NEAR(result.total_heat(), 5 * 3 + 15 * 4, 1e-6);
}

TEST(AddedMaterial, GetsANoticeOrAnErrorWhereItIsInDoubt)
{
  EXPECT_THAT(run(right_half + Changes{"Material b/Added when=t > 30"}).output,
              mentions("notice", "Material b/Added when", "no cell"));
  EXPECT_THAT(
      run(right_half + Changes{"Equation/Added when=x < 0.25 || (x > 0.75 && t > 1)"}).output,
      mentions("body of its own"));
  EXPECT_THAT(run({"Equation/Added when=u > 1"}).message, mentions("Added when", "depend on u"));
  EXPECT_THAT(run({"Equation/Added when=t > 1", "Solver/Method=steady"}).message,
              mentions("Added when", "steady"));
  EXPECT_THAT(run({"Equation/Capacity=1 + peak"}).message,
              mentions("Equation/Capacity", "Conductivity"));
  EXPECT_THAT(run({"Equation/Conductivity=1 + peak", "Solver/Method=steady"}).message,
              mentions("peak", "steady"));
  EXPECT_THAT(
      run({"Table k/Values=0, 1; 1, 2", "Equation/Conductivity=k(peak)", "Equation/Source=3"})
          .output,
      mentions("notice", "Table k"));
  EXPECT_EQ(run({"Constants=peak=2", "Equation/Source=peak"}).message, "");
}

TEST(Powder, ConductsAsASolidOnceItHasMelted)
{
  // The left half starts molten. At rest, the conductivities 4 and 1 pass 1 / (0.5/4 + 0.5/1).
  for (const char *method : {"Solver/Method=mrock2", "Solver/Method=implicit"}) {
    const Result result = run({"Mesh/Shape=line", "Mesh/Cells per side=100",
                               "Equation/Initial value=x < 0.5 ? 11 : -100",
                               "Equation/Conductivity=peak > 10 ? 4 : 1", "Boundary left/Value=1",
                               "Boundary right/Value=0", "Time/End time=3", method});
    EXPECT_NEAR(result["flows/left"], 1.6, 0.05) << method;
  }
}

TEST(Powder, AbsorbsAsASolidOnceItHasMelted)
{
  // It takes up 2 until it reaches 1, and then 1. From t = 1 on, it loses as much by the same law.
  for (const char *method : {"Solver/Method=mrock2", "Solver/Method=implicit"})
    for (const char *entry : {"Equation/Source=", "Boundary left/Flux="}) {
      const Result result =
          run({"Mesh/Shape=line", "Equation/Conductivity=1e4", "Time/End time=2", method,
               std::string(entry) + "(peak > 1 ? 1 : 2)*(t < 1 ? 1 : -1)"});
      EXPECT_NEAR(result["regions/all/mean"], 0.5, 0.01) << method << entry;
    }
}

TEST(Torch, DeliversItsPowerAndLaysItsBeads)
{
  const Changes plate{
      "Mesh/Shape=cube",  "Mesh/Extent=12, 6, 5", "Mesh/Cells per side=12, 6, 5",
      "Torch a/Speed=2",  "Torch a/Power=5",      "Torch a/Ellipsoid=1, 1.5, 1.2, 1.5",
      "Torch a/Layers=2", "Torch a/Dwell=1",      "Torch a/Alternate=true",
      "Time/End time=8"};
  EXPECT_NEAR(run(plate + Changes{"Torch a/Path=3, 3, 5; 9, 3, 5"}).total_heat(), 5 * 6, 0.1);
  const Changes beads = plate + Changes{"Torch a/Path=3, 3, 4; 9, 3, 4", "Torch a/Bead=2, 1"};
  EXPECT_NEAR(run(beads)["volume"], 12 * 6 * 3 + 2 * 6 * 2, 1e-9);
  const Changes later{"Torch b/Path=3, 3, 5; 9, 3, 5",
                      "Torch b/Speed=1",
                      "Torch b/Power=1",
                      "Torch b/Ellipsoid=1, 1, 1, 1",
                      "Torch b/Bead=2, 1",
                      "Torch b/Start=9",
                      "Time/End time=0.01"};
  EXPECT_NEAR(run(beads + later)["volume"], 12 * 6 * 3 + 2, 1e-9);
  const Result on_the_way_back =
      run(beads + Changes{"Time/End time=5", "Output/Probes=8.5, 3, 4.5; 3.5, 3, 4.5"});
  EXPECT_NEAR(on_the_way_back["volume"], 12 * 6 * 3 + (6 + 3) * 2, 1e-9);
  EXPECT_TRUE(on_the_way_back.probe(0) > 0 && std::isnan(on_the_way_back.probe(1)));
}

TEST(Pool, HasTheVolumeAndTheBoundsOfItsLevel)
{
  const Result result =
      run({"Mesh/Shape=cube", "Mesh/Cells per side=3", "Equation/Initial value=1 - x - 2*y - 3*z",
           "Output/Pool=0.5", "Time/End time=1e-3"});
  EXPECT_THAT(result.table("pool.csv").front(),
              testing::Pointwise(testing::DoubleNear(1e-12),
                                 std::vector{0.0, 1.0 / 288, 0.0, 0.5, 0.0, 0.25, 0.0, 0.5 / 3}));
}

} // namespace
} // namespace mrock::test
