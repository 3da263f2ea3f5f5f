// Entries that switch something on or off in the course of a run, and what it reports of that.

#include "support/errors.h"
#include "support/run.h"

#include <cmath>
#include <numbers>

namespace mrock::test {
namespace {

using EachMethod = testing::TestWithParam<std::string>;

Result run_slab(const Changes &changes)
{
  return run(Changes{"Mesh/Shape=line", "Mesh/Cells per side=100",
                     "Solver/Method=" + EachMethod::GetParam()} +
             changes);
}

TEST_P(EachMethod, HoldsAValueOnlyWhenItsConditionDoes)
{
  // The Fourier series of a slab at Fo = 0.1 gives the value and the heat taken up.
  const Changes late{"Boundary left/Value=1", "Output/Probes=0.2", "Time/End time=0.2"};
  const Result held = run_slab(late + Changes{"Boundary left/Value when=t > 0.1"});
  EXPECT_NEAR(held.probe(), 0.65478, 2e-4);
  EXPECT_NEAR(held["energies/left"], 0.35682, 3e-4);
  const Result released =
      run_slab(late + Changes{"Boundary left/Value when=t < 0.1", "Boundary left/Flux=2"});
  EXPECT_NEAR(released.total_heat(), 0.35682 + 0.2, 3e-4);
}

TEST_P(EachMethod, StopsWhereTheConditionComesTrue)
{
  const Result result = run_slab({"Equation/Initial value=1", "Equation/Source=-u",
                                  "Time/End time=50", "Time/Stop when=all_max < 0.5 && t > 0.1"});
  EXPECT_NEAR(result["final_time"], std::numbers::ln2, 3e-4);
  EXPECT_NEAR(result["regions/all/max"], 0.5, 1e-6);
}

TEST_P(EachMethod, WritesRowsAtTheGivenTimes)
{
  const Rows rows =
      run_slab({"Equation/Source=cos(t)", "Output/Probes=0.5", "Output/Times=0.123, 0.777"})
          .table("probes.csv");
  for (const double t : {0.123, 0.777}) {
    const auto row = std::ranges::find(rows, t, [](const auto &own) { return own[0]; });
    ASSERT_NE(row, rows.end());
    EXPECT_NEAR((*row)[1], std::sin(t), 2e-4);
  }
}

TEST_P(EachMethod, IntegratesTheFlowsAndTheSourcesToTheHeatGained)
{
  const Result result =
      run_slab({"Equation/Source=3*t^2", "Boundary left/Flux=cos(t)", "Boundary right/Flux=-2*u"});
  EXPECT_NEAR(result["energies/left"], std::sin(1), 2e-4);
  EXPECT_NEAR(result["energies/sources"], 1, 2e-4);
  EXPECT_NEAR(result["energies/left"] + result["energies/right"] + result["energies/sources"],
              result.total_heat(), 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Adaptive, EachMethod, testing::Values("mrock2", "mrkc2", "implicit"),
                         [](const auto &info) { return info.param; });

TEST(Material, IsMadeOfTheCellsWhereItsConditionHolds)
{
  const Result wall =
      run({"Mesh/Shape=line", "Mesh/Cells per side=10", "Material far/Where=x > 0.4",
           "Material far/Conductivity=3", "Boundary left/Value=1", "Boundary right/Value=0",
           "Solver/Method=steady"});
  EXPECT_NEAR(wall["flows/left"], 1 / (0.4 + 0.6 / 3), 1e-8);
  EXPECT_NEAR(wall["regions/far/max"], 1.0 / 3, 1e-8);
}

TEST(StopWhen, ThatNeverHoldsGetsANoticeAndAnUnknownNameAnError)
{
  EXPECT_THAT(run({"Time/Stop when=all_max > 1"}).output, mentions("Stop when has not come true"));
  EXPECT_THAT(run({"Time/Stop when=al_max > 1"}).message, mentions("al_max", "all_max"));
}

} // namespace
} // namespace mrock::test
