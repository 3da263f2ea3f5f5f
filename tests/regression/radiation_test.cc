// Radiation on the built-in shapes, against exact solutions. tests/system has curved bodies.

#include "support/errors.h"
#include "support/run.h"

#include <gtest/gtest.h>

#include <cmath>

namespace mrock::test {
namespace {

const Changes in_units{"Absolute zero=0", "Stefan Boltzmann=1"};

/// The black faces of the notch, at u = 1 in cold surroundings.
const Changes glowing_notch{"Boundary notch/Value=1", "Boundary notch/Emissivity=1",
                            "Boundary notch/Ambient=0", "Enclosure e/Boundaries=notch",
                            "Solver/Method=steady"};

/// A square frame, whose inner faces are `all`.
const Changes frame{"Mesh/Shape=square",
                    "Mesh/Cells per side=8",
                    "Equation/Removed when=abs(x - 0.5) < 0.25 && abs(y - 0.5) < 0.25",
                    "Boundary left/Flux=0",
                    "Boundary right/Flux=0",
                    "Boundary top/Flux=0",
                    "Boundary bottom/Flux=0",
                    "Enclosure e/Boundaries=all",
                    "Equation/Conductivity=1e-3",
                    "Time/End time=3",
                    "Output/Probes=0.24, 0.5"};

TEST(Radiation, ToTheAmbientCoolsALumpedBody)
{
  // u' = -u^4 from 1, on a scale whose zero lies at -1.
  const Result result =
      run({"Absolute zero=-1", "Stefan Boltzmann=4", "Mesh/Shape=line", "Equation/Conductivity=1e4",
           "Boundary left/Emissivity=0.25", "Boundary left/Ambient=-1"});
  EXPECT_NEAR(result["regions/all/mean"], std::cbrt(0.25) - 1, 3e-4);
}

TEST(Radiation, HasTheViewFactorsOfACorner)
{
  // Without a prescribed value, the faces lose at first what they do not see of each other.
  const Changes start{"Boundary notch/Value=", "Solver/Method=", "Equation/Initial value=1",
                      "Time/End time=1e-9", "Mesh/Cells per side=4"};
  EXPECT_NEAR(run(in_units + glowing_notch + start)["flows/notch"], -std::sqrt(0.5), 3e-4);
  EXPECT_NEAR(run(in_units + glowing_notch + start + Changes{"Mesh/Shape=fichera"})["flows/notch"],
              -0.75 * (1 - 2 * 0.20004), 3e-4);
}

class ClosedCavity : public testing::TestWithParam<const char *> {};

TEST_P(ClosedCavity, ConservesHeatAndEvensItOut)
{
  const Changes hot_side{"Equation/Initial value=1 + x", "Boundary all/Emissivity=0.2 + 0.2*u",
                         GetParam()};
  const Result result = run(in_units + frame + hot_side);
  EXPECT_NEAR(result.total_heat(), 1.5 * 0.75, 1e-12);
  const Result without = run(in_units + frame + hot_side + Changes{"Boundary all/Emissivity=0"});
  const auto left = [](const Result &own) { return own.probe(); };
  EXPECT_GT(left(result), left(without) + 0.05);
}

TEST_P(ClosedCavity, StaysAtAUniformTemperature)
{
  const Result result =
      run(in_units + frame +
          Changes{"Equation/Initial value=3", "Boundary all/Emissivity=0.1 + 0.8*x", GetParam()});
  EXPECT_NEAR(result["regions/all/min"], 3, 1e-12);
  EXPECT_NEAR(result["regions/all/max"], 3, 1e-12);
}

INSTANTIATE_TEST_SUITE_P(With, ClosedCavity,
                         testing::Values("Solver/Method=", "Solver/Method=implicit"));

TEST(Radiation, RefusesWhatItCannotDo)
{
  const auto message = [](const Changes &changes) {
    return run(in_units + glowing_notch + changes).message;
  };
  EXPECT_THAT(message({"Boundary notch/Emissivity=1.2"}),
              mentions("notch/Emissivity", "between 0 and 1", "1.2"));
  EXPECT_THAT(message({"Absolute zero="}), mentions("Emissivity", "Absolute zero"));
  EXPECT_THAT(message({"Boundary notch/Ambient=-5"}), mentions("Ambient", "below Absolute zero"));
  EXPECT_THAT(message({"Boundary notch/Value=-5"}), mentions("below Absolute zero"));
  EXPECT_THAT(message({"Boundary notch/Ambient="}), mentions("70.7%", "Ambient"));
  EXPECT_THAT(message({"Enclosure e/Boundaries=notch, top"}), mentions("top", "no Emissivity"));
  EXPECT_THAT(message({"Boundary top/Ambient=1"}), mentions("top/Ambient", "no Emissivity"));
  EXPECT_THAT(message({"Boundary top/Emissivity=1"}), mentions("top/Emissivity", "Ambient"));
  EXPECT_THAT(message({"Boundary top/Emissivity=1", "Enclosure e/Boundaries=top",
                       "Enclosure e/Mirrors=notch"}),
              mentions("Mirrors", "one plane"));
  EXPECT_THAT(run(in_units + frame + Changes{"Boundary all/Emissivity=t"}).message,
              mentions("Emissivity", "between 0 and 1"));
}

} // namespace
} // namespace mrock::test
