// rkc2 and mrkc2 on meshes, and the choices of split, inner solver, precision and threads.

#include "support/errors.h"
#include "support/run.h"

#include <cmath>

namespace mrock::test {
namespace {

const Changes graded_mrkc2 = graded_lshape() + Changes{"Solver/Method=mrkc2"};

const std::vector<Changes> inner_solves{{"Solver/Split=cells", "Solver/Inner solver=direct"},
                                        {"Solver/Split=cells", "Solver/Inner solver=polynomial"},
                                        {"Solver/Split=rows", "Solver/Inner solver=direct"},
                                        {"Solver/Split=rows", "Solver/Inner solver=polynomial"}};

std::string text_of(const Changes &changes)
{
  return testing::PrintToString(changes);
}

TEST(Rkc2, HasOrderTwoWithDataInSpaceAndTimeAndTheStagesThatItChooses)
{
  for (const std::string reaction : {"", " - u^3"}) {
    const Changes problem =
        graded_mrkc2 + Changes{"Equation/Source=cos(3*t + 4*x)*(1 + y)" + reaction,
                               "Equation/Conductivity=0.02", "Boundary all/Value=0.1*x*sin(2*t)"};
    const auto reference =
        run(problem + Changes{"Solver/Method=rock2", "Time/Step size=1/2048"}).state();
    std::vector<Changes> variants = inner_solves;
    variants.push_back({"Solver/Method=rkc2"});
    for (const Changes &variant : variants) {
      const auto error = [&](double steps) {
        return relative_difference(
            run(problem + variant + Changes{set("Time/Step size", 1 / steps)}).state(), reference);
      };
      EXPECT_NEAR(std::log2(error(8) / error(32)) / 2, 2, 0.25) << text_of(variant) << reaction;
    }
  }
}

TEST(Rkc2, StaysWithinFiveTimesTheToleranceInEitherPrecisionAndWithEachInnerSolve)
{
  const Changes problem =
      graded_mrkc2 +
      Changes{"Equation/Source=10*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.04)*(1 + sin(9*t))",
              "Equation/Initial value=sin(pi*x)*sin(pi*y)", "Boundary left/Value=0",
              "Equation/Conductivity=0.2", "Time/End time=0.2"};
  const auto reference =
      run(problem + Changes{"Solver/Method=rock2", "Time/Relative tolerance=1e-9"}).state();
  for (const double tolerance : {1e-3, 1e-5, 1e-7})
    for (const Changes &variant : inner_solves)
      for (const std::string precision : {"double", "mixed"}) {
        const Result result = run(
            problem + variant +
            Changes{set("Time/Relative tolerance", tolerance), "Solver/Precision=" + precision});
        SCOPED_TRACE(text_of(variant) + precision + set("", tolerance));
        EXPECT_LT(relative_difference(result.state(), reference), 5 * tolerance);
        EXPECT_LT(result["rejected_steps"], 10 + result["steps"] / 10);
        EXPECT_GT(result["multirate_steps"], 0);
        EXPECT_EQ(result["single_precision_steps"], precision == "mixed" ? result["steps"] : 0);
      }
}

TEST(SplitByCells, KeepsTheHeatToRoundOffAndTheMaskDDoesNot)
{
  const Changes problem =
      graded_mrkc2 + Changes{"Equation/Initial value=exp(-((x - 0.45)^2 + (y - 0.55)^2)/0.01)",
                             "Time/End time=0.01", "Time/Relative tolerance=1e-3"};
  const auto drift = [&](const Changes &variant) {
    const Rows steps = run(problem + variant).table("steps.csv");
    return std::abs(steps.back().at(7) / steps.front().at(7) - 1);
  };
  for (const std::string solver : {"direct", "polynomial"})
    for (const char *other : {"Solver/Precision=mixed", "Solver/Precision=double",
                              "Solver/Method=mrock2", "Equation/Conductivity=1 + u"})
      EXPECT_LT(drift({"Solver/Split=cells", "Solver/Inner solver=" + solver, other}), 1e-12)
          << solver << other;
  EXPECT_GT(drift({"Solver/Split=rows"}), 1e-9);
}

TEST(SinglePrecision, DoesNotDependOnTheUnitsOrOnAnOffset)
{
  const auto state = [](double size, double time, double offset) {
    std::vector<double> u =
        run(graded_mrkc2 + Changes{set("Constants=a", size) + set(", b", time) + set(", c", offset),
                                   "Solver/Precision=mixed", "Equation/Initial value=c",
                                   "Equation/Conductivity=1/b", "Equation/Source=a/b*x*sin(9*t/b)",
                                   "Time/End time=0.2*b", "Time/Step size=0.02*b",
                                   "Output/Interval=b"})
            .state();
    for (double &value : u)
      value = (value - offset) / size;
    return u;
  };
  const auto plain = state(1, 1, 0);
  EXPECT_LT(relative_difference(state(1e60, 1e-50, 0), plain), 1e-5);
  EXPECT_LT(relative_difference(state(1e-60, 1e50, 0), plain), 1e-5);
  EXPECT_LT(relative_difference(state(1, 1, 1e5), plain), 1e-5);
}

TEST(DenseOutput, GivesFramesAtTheirTimesAndShortensNoStep)
{
  const Changes problem =
      graded_mrkc2 + Changes{"Equation/Source=cos(5*t)", "Output/Probes=0.2, 0.7"};
  const Result result = run(problem + Changes{"Output/Interval=1/300"});
  EXPECT_EQ(result["steps"], run(problem)["steps"]);
  EXPECT_THAT(result.file("solution.pvd"), mentions("solution-00300.vtu"));
  const Rows probes = result.table("probes.csv");
  EXPECT_GE(probes.size(), result["steps"] + 290);
  for (const std::vector<double> &row : probes)
    EXPECT_NEAR(row[1], std::sin(5 * row[0]) / 5, 1e-4) << row[0];
}

TEST(Threads, DoNotChangeTheResult)
{
  const Changes problem{"Mesh/Cells per side=320",
                        "Mesh/Cell size=max(3e-4, 0.5*sqrt((x - 0.5)^2 + (y - 0.5)^2))",
                        "Equation/Source=sin(900*t + 1)*x",
                        "Boundary left/Flux=t",
                        "Time/End time=2e-4",
                        "Time/Relative tolerance=1e-2",
                        "Time/Maximum step size=1",
                        "Output/Interval=1"};
  for (const std::string method : {"mrock2", "mrkc2"}) {
    const auto on = [&](const char *threads) {
      return run_program({"/dev/null", "--threads", threads},
                         problem + Changes{"Solver/Method=" + method});
    };
    const Result shared = on("3");
    EXPECT_EQ(shared["threads"], 3);
    EXPECT_GT(shared["multirate_steps"], 0);
    EXPECT_LT(relative_difference(shared.state(), on("1").state()), 1e-14) << method;
  }
}

TEST(Films, AreLinearAndGiveTheSameResultsAndHeatsInSinglePrecision)
{
  const Changes problem =
      graded_lshape() + Changes{"Equation/Source=(x < 0.3)*(sin(5*t) - 2*u)",
                                "Boundary top/Flux=3*(1 + t*x - u)", "Time/End time=0.5"};
  for (const Changes &wall : {Changes{}, Changes{"Boundary left/Value=t^2"}}) {
    const Result reference =
        run(problem + wall + Changes{"Solver/Method=rock2", "Time/Relative tolerance=1e-8"});
    for (const std::string method : {"mrock2", "mrkc2"}) {
      const Result result = run(problem + wall +
                                Changes{"Solver/Method=" + method, "Solver/Precision=mixed",
                                        "Time/Relative tolerance=1e-5"});
      EXPECT_EQ(result["single_precision_steps"], result["steps"]) << method;
      EXPECT_LT(relative_difference(result.state(), reference.state()), 5e-5) << method;
      EXPECT_NEAR(result["heat_balance"], 0, 2e-4) << method;
      for (const char *heat : {"energies/top", "energies/sources"})
        EXPECT_NEAR(result[heat] / reference[heat], 1, 1e-3) << method << heat;
    }
  }
}

TEST(SolverChoices, ThatCannotBeHadAreRefusedByName)
{
  const auto complaint = [](const Changes &changes) {
    const Result result = run(changes);
    return result.status == 2 ? result.message : "";
  };
  EXPECT_THAT(complaint({"Solver/Precision=mixed", "Solver/Method=implicit"}),
              mentions("Solver/Precision", "rkc2"));
  EXPECT_THAT(complaint({"Solver/Precision=mixed", "Solver/Method=mrkc2", "Equation/Source=u^2"}),
              mentions("Solver/Precision", "linear"));
  EXPECT_THAT(complaint({"Solver/Inner solver=direct", "Solver/Averaging=relaxed"}),
              mentions("Solver/Inner solver", "Averaging"));
  EXPECT_THAT(complaint({"Solver/Inner solver=direct", "Equation/Source=u < 1"}),
              mentions("Solver/Inner solver", "jumps"));
  EXPECT_THAT(complaint({"Solver/Split=cells", "ODE/Variables=y"}),
              mentions("Solver/Split", "ODE"));
}

} // namespace
} // namespace mrock::test
