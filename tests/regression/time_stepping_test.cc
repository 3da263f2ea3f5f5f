#include "support/errors.h"
#include "support/run.h"

#include <cmath>

namespace mrock::test {
namespace {

/// A small insulated mesh with a fast corner.
const Changes small{"Mesh/Cells per side=4",
                    "Mesh/Cell size=max(0.03, sqrt((x - 0.5)^2 + (y - 0.5)^2))",
                    "Solver/Fast region=(x - 0.5)^2 + (y - 0.5)^2 < 0.1^2",
                    "Output/Probes=0.45, 0.55", "Output/Interval=100"};

Result solve(const Changes &changes)
{
  return run(small + changes);
}

TEST(TimeStepping, KeepsTheDesignOrderWhenInsulatedWithSourceCosT)
{
  for (const auto &[method, order] :
       {std::pair("rkc1", 1), {"rock2", 2}, {"mrkc", 1}, {"mrock2", 2}}) {
    const auto error = [&, name = std::string(method)](double step) {
      return solve({"Equation/Source=cos(t)", "Solver/Method=" + name, set("Time/Step size", step),
                    "Solver/Outer stages=60"})
                 .probe() -
             std::sin(1);
    };
    EXPECT_NEAR(std::log2(error(1.0 / 32) / error(1.0 / 64)), order, 0.1) << method;
  }
}

TEST(TimeStepping, IntegratesAConstantSourceFromZeroWithAnyNumberOfStages)
{
  EXPECT_NEAR(solve({"Equation/Source=1"}).probe(), 1, 1e-12);
  for (const double stages : {100, 500, 1000})
    EXPECT_NEAR(
        solve({"Equation/Source=1", "Time/Step size=0.25", set("Solver/Outer stages", stages)})
            .probe(),
        1, 1e-9);
}

TEST(TimeStepping, EndsAtOnceWhenNothingHappens)
{
  const std::vector<std::pair<Changes, double>> cases{
      {small, 0},
      {small + Changes{"Equation/Initial value=300"}, 300},
      {{"Mesh/Shape=square", "Mesh/Cells per side=1", "Boundary all/Value=2",
        "Output/Probes=0.5, 0.5"},
       2}};
  for (const auto &[changes, value] : cases) {
    const Result result = run(changes);
    EXPECT_DOUBLE_EQ(result.probe(), value);
    EXPECT_LT(result["steps"] + result["rejected_steps"], 30);
  }
}

TEST(TimeStepping, GivesTheSameSolutionWithNoFastRowOrWithAll)
{
  const Changes problem{"Equation/Source=exp(-t)*x", "Boundary left/Value=0",
                        "Time/Relative tolerance=1e-5"};
  const auto reference =
      solve(problem + Changes{"Solver/Method=rock2", "Time/Relative tolerance=1e-8"}).state();
  for (const char *region :
       {"Solver/Fast region=0", "Solver/Fast region=1", "Solver/Fast region=auto"})
    EXPECT_LT(relative_difference(solve(problem + Changes{region}).state(), reference), 1e-4)
        << region;
}

TEST(TimeStepping, FindsAPulseWithOrWithoutStopTimes)
{
  const Changes pulse{"Equation/Source=t >= 1 && t < 2", "Time/End time=17"};
  EXPECT_NEAR(solve(pulse + Changes{"Time/Stop times=1, 2"}).probe(), 1, 1e-9);
  EXPECT_NEAR(solve(pulse + Changes{"Time/Stop times=1, 2", "Time/Step size=0.7"}).probe(), 1,
              1e-9);
  EXPECT_NEAR(solve(pulse).probe(), 1, 1e-9);
}

TEST(TimeStepping, ResolvesASmoothPulseOrASteepEdgeWhereverItFallsInAStep)
{
  for (const double centre : {1.0, 1.2, 1.4, 1.6}) {
    const Changes at{set("Constants=c", centre), "Time/End time=17"};
    const std::string edges = "(tanh(1e6*(t - c)) - tanh(1e6*(t - c - 1)))/2";
    EXPECT_NEAR(solve(at + Changes{"Equation/Source=" + edges}).probe(), 1, 1e-3);
    EXPECT_NEAR(
        solve(at + Changes{"Equation/Source=exp(-((t - c)/0.03)^2)/(0.03*sqrt(pi))"}).probe(), 1,
        1e-3);
    EXPECT_NEAR(run(at + Changes{"ODE/Variables=a", "ODE/Slow=" + edges}).probe(), 1, 1e-3);
  }
}

TEST(TimeStepping, ResolvesARampOrAPulseInAFluxAConductivityOrAValue)
{
  for (const char *entry :
       {"Boundary all/Flux=0.25*(20 + 800*min(1, max(0, (t - 0.54)/0.002)) - u)",
        "Equation/Conductivity=1e-6 + 0.1*(1 + tanh((t - 0.545)/1e-4))/2",
        "Boundary left/Value=20 + 800*exp(-((t - 0.545)/0.002)^2)"}) {
    const Changes problem{entry, "Equation/Initial value=20 + 20*x"};
    const Result guided =
        solve(problem + Changes{"Time/Stop times=0.54, 0.542, 0.545, 0.55",
                                "Time/Maximum step size=0.005", "Time/Relative tolerance=1e-7",
                                "Solver/Method=rock2"});
    EXPECT_LT(relative_difference(solve(problem + Changes{"Time/Relative tolerance=1e-5"}).state(),
                                  guided.state()),
              1e-4)
        << entry;
  }
}

TEST(TimeStepping, FindsAJumpThatTheSolutionCrosses)
{
  const Changes tight{"Time/Relative tolerance=1e-6"};
  EXPECT_NEAR(
      solve(tight + Changes{"Equation/Source=if(u < 1.545, 1, 3)", "Equation/Initial value=1"})
          .probe(),
      2.91, 3e-5);
  EXPECT_NEAR(
      run(tight + Changes{"ODE/Variables=a", "ODE/Slow=if(a < 1.545, 1, 3)", "ODE/Initial value=1"})
          .probe(),
      2.91, 3e-5);
}

TEST(TimeStepping, StartsFromZeroWithDataThatDieOutVanishAtRoundTimesOrAreSingular)
{
  const std::vector<std::tuple<std::string, double, double>> cases{{"t*exp(-t)", 1000, 1},
                                                                   {"5e5*t^2*exp(-100*t)", 10, 1},
                                                                   {"sin(2*pi*t)^2", 40, 20},
                                                                   {"1/sqrt(t)", 1, 2}};
  for (const auto &[source, end, integral] : cases) {
    const Changes until{set("Time/End time", end)};
    EXPECT_NEAR(solve(until + Changes{"Equation/Source=" + source}).probe() / integral, 1, 1e-3)
        << source;
    EXPECT_NEAR(run(until + Changes{"ODE/Variables=a", "ODE/Slow=" + source}).probe() / integral, 1,
                1e-3)
        << source;
  }
}

TEST(TimeStepping, GivesANoticeIfAFixedStepCannotResolveTheData)
{
  const Changes fixed{"Solver/Method=rkc1", "Time/Step size=0.1"};
  EXPECT_THAT(solve(fixed + Changes{"Boundary left/Flux=1/sqrt(t)"}).output,
              mentions("notice", "singular"));
  EXPECT_THAT(solve(fixed + Changes{"Boundary left/Flux=cos(t)"}).output,
              testing::Not(mentions("notice")));
}

TEST(TimeStepping, ConvergesWithAValueThatJumpsAtAStopTimeOrAtTheStart)
{
  for (const char *value : {"Boundary notch/Value=1", "Boundary notch/Value=t > 0.05"}) {
    const Changes problem{value, "Time/End time=0.1", "Time/Stop times=0.05"};
    const auto reference =
        solve(problem + Changes{"Solver/Method=rock2", "Time/Relative tolerance=1e-9"}).state();
    for (const double tolerance : {1e-3, 1e-5})
      EXPECT_LT(relative_difference(
                    solve(problem + Changes{set("Time/Relative tolerance", tolerance)}).state(),
                    reference),
                10 * tolerance);
  }
}

TEST(TimeStepping, TakesTenFixedStepsWhateverTheFramesAndEqualStopTimes)
{
  const Result result =
      solve({"Time/Step size=0.1", "Time/Stop times=0.3, 0.1 + 0.2", "Output/Interval=0.25"});
  EXPECT_EQ(result["steps"], 10);
  EXPECT_EQ(result["final_time"], 1);
}

TEST(TimeStepping, KeepsToTheMaximumStep)
{
  EXPECT_GE(solve({"Time/Maximum step size=1e-3"})["steps"], 1000);
}

TEST(TimeStepping, ShortensAnAdaptiveStepAtTheStageCapAndNamesTheLargestFixedOne)
{
  const Changes capped{"Solver/Maximum stages=10", "Equation/Source=x", "Equation/Conductivity=30"};
  EXPECT_EQ(solve(capped)["max_outer_stages"], 10);
  const Result stopped = solve(capped + Changes{"Time/Step size=0.5"});
  EXPECT_EQ(stopped.status, 1);
  const std::string words = "works here is ";
  ASSERT_THAT(stopped.message, mentions(words));
  const double largest =
      std::stod(stopped.message.substr(stopped.message.find(words) + words.size()));
  EXPECT_EQ(solve(capped + Changes{set("Time/Step size", largest)}).status, 0);
  EXPECT_EQ(solve(capped + Changes{set("Time/Step size", 1.01 * largest)}).status, 1);
}

TEST(TimeStepping, RefreshesTheRadiiAsTheConductivityGrows)
{
  const Changes problem{"Equation/Conductivity=1 + 1000*t", "Equation/Initial value=x",
                        "Time/End time=0.5"};
  const double at_start = solve({"Time/End time=1e-3"})["rho_slow"];
  for (const char *step : {"Time/Step size=adaptive", "Time/Step size=0.01"}) {
    const Result result = solve(problem + Changes{step});
    EXPECT_NEAR(result["rho_slow"] / at_start, 501, 50) << step;
    EXPECT_NEAR(result.probe(), 5.0 / 12, 1e-3) << step; // the mean of x
  }
}

TEST(TimeStepping, TakesNoMoreStagesForAFilmHoweverStiffItGets)
{
  const Changes problem{"Mesh/Cells per side=128, 4", "Equation/Source=1", "Time/End time=0.1",
                        "Solver/Method=mrock2"};
  const Result stiff = run(problem + Changes{"Boundary left/Flux=-1e12*t^2*u"});
  const Result held = run(problem + Changes{"Boundary left/Value=0"});
  EXPECT_LT(stiff["max_outer_stages"], 1.2 * held["max_outer_stages"]);
  EXPECT_LT(relative_difference(stiff.state(), held.state()), 1e-3);
}

TEST(TimeStepping, MovesTheFastSetToWhereTheStiffnessArises)
{
  const Changes problem{
      "Mesh/Cells per side=128, 4", "Equation/Source=1",
      "Time/End time=0.1",          "Equation/Conductivity=1 + 1e5*t^2*(x < 0.02)",
      "Boundary left/Value=0",      "Output/Interval=1"};
  const Result plain =
      run(problem + Changes{"Solver/Method=rock2", "Time/Relative tolerance=1e-5"});
  const Result multirate = run(problem + Changes{"Solver/Method=mrock2"});
  EXPECT_GT(multirate["fast_dofs"], 0);
  EXPECT_LT(multirate["rho_slow"], 0.01 * plain["rho_slow"]);
  EXPECT_LT(relative_difference(multirate.state(), plain.state()), 1e-3);
}

TEST(TimeStepping, StopsNearABlowUpAndKeepsItsFrames)
{
  const Result result = solve({"Equation/Source=u^2", "Equation/Initial value=1", "Time/End time=2",
                               "Output/Interval=0.25"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.message, mentions("blows up"));
  EXPECT_NEAR(result.table("probes.csv").back()[0], 1, 1e-3);
  EXPECT_THAT(result.file("solution.pvd"), mentions("\"0.75\"", "</VTKFile>"));
  EXPECT_THAT(result.file("solution/solution-00003.vtu"), mentions("</VTKFile>"));
}

TEST(TimeStepping, NamesTheEntryThatTurnsInvalidOnTheWay)
{
  for (const char *step : {"Time/Step size=adaptive", "Time/Step size=0.01"})
    for (const std::string entry :
         {"Equation/Source=sqrt(0.5 - t)", "Equation/Conductivity=0.5 - t",
          "Boundary left/Value=sqrt(0.5 - t)"}) {
      const Result result = solve({entry, step});
      EXPECT_EQ(result.status, 1) << entry;
      EXPECT_THAT(result.message, mentions(entry.substr(0, entry.find('=')), "at the point ("))
          << step;
      EXPECT_NEAR(result.table("probes.csv").back()[0], 0.5, 0.011);
    }
}

TEST(TimeStepping, TakesTheSameStepsInOtherUnits)
{
  const auto in_units = [](double unit) {
    return solve({set("Constants=unit", unit), "Boundary left/Value=0",
                  "Equation/Source=unit*sin(5*t)*(1 + x) - u^2/unit"});
  };
  const Result usual = in_units(1);
  EXPECT_NEAR(solve({"Constants=U=1e-15", "Equation/Source=U*(1 - (u/U)^2)", "Time/Step size=0.01"})
                      .probe() /
                  1e-15,
              std::tanh(1), 1e-4);
  for (const double unit : {1e-9, 1e9}) {
    const Result scaled = in_units(unit);
    EXPECT_NEAR(scaled.probe() / unit / usual.probe(), 1, 1e-4);
    EXPECT_NEAR(scaled["steps"] / usual["steps"], 1, 0.05);
  }
}

TEST(TimeStepping, KeepsTheTotalHeatToRoundOffWithRock2AndToTheToleranceWithMrock2)
{
  for (const auto &[method, bound] :
       {std::pair("Solver/Method=rock2", 1e-12), {"Solver/Method=mrock2", 1e-4}}) {
    const Rows steps = solve({method, "Equation/Initial value=exp(3*x)"}).table("steps.csv");
    EXPECT_NEAR(steps.back()[7] / steps.front()[7], 1, bound);
  }
}

} // namespace
} // namespace mrock::test
