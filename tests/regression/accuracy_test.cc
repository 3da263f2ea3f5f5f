#include "support/problem.h"
#include "support/run.h"

#include <gtest/gtest.h>

#include <cmath>

namespace mrock::test {
namespace {

const Changes cold_lshape = graded_lshape() + Changes{"Boundary all/Value=0"};

TEST(OrderInTime, IsOneTwoOneAndTwoOnAMeshWithASourceInTime)
{
  for (const char *source : {"cos(3*t)*(1 + x)", "cos(3*t + x)"}) {
    const Changes problem =
        cold_lshape + Changes{std::string("Equation/Source=") + source,
                              "Equation/Conductivity=0.02", "Solver/Outer stages=60"};
    const auto reference =
        run(problem + Changes{"Solver/Method=rock2", "Time/Step size=1/1024"}).state();
    for (const auto &[method, order] :
         {std::pair("rkc1", 1), {"rock2", 2}, {"mrkc", 1}, {"mrock2", 2}}) {
      std::vector<double> errors;
      for (const double step : {1.0 / 32, 1.0 / 64})
        errors.push_back(
            relative_difference(run(problem + Changes{std::string("Solver/Method=") + method,
                                                      set("Time/Step size", step)})
                                    .state(),
                                reference));
      EXPECT_NEAR(std::log2(errors[0] / errors[1]), order, 0.15) << method << ", " << source;
    }
  }
}

TEST(OrderInTime, HoldsWithTheStagesThatTheMethodChoosesAndDataThatVaryInSpace)
{
  const Changes problem =
      cold_lshape + Changes{"Equation/Source=cos(3*t + 4*x)*(1 + y)", "Equation/Conductivity=0.02"};
  const auto reference =
      run(problem + Changes{"Solver/Method=rock2", "Time/Step size=1/4096"}).state();
  for (const auto &[method, order] :
       {std::pair("rkc1", 1), {"rock2", 2}, {"mrkc", 1}, {"mrock2", 2}}) {
    const auto error = [&, name = std::string(method)](double steps) {
      return relative_difference(
          run(problem + Changes{"Solver/Method=" + name, set("Time/Step size", 1 / steps)}).state(),
          reference);
    };
    EXPECT_NEAR(std::log2(error(64) / error(256)) / 2, order, 0.2) << method;
  }
}

TEST(OrderInSpaceAndTime, IsTwoOnTheHeatProblem)
{
  std::vector<Result> runs;
  for (const double cells : {32, 64})
    runs.push_back(run_example("heat", {set("Mesh/Cells per side", cells),
                                        set("Time/Step size", 0.5 / cells), "Output/Interval=1"}));
  EXPECT_NEAR(std::log2(runs[0]["l2_error"] / runs[1]["l2_error"]), 2, 0.1);
  EXPECT_NEAR(std::log2(runs[0]["h1_error"] / runs[1]["h1_error"]), 1, 0.1);
}

struct Case {
  std::string name;
  Changes changes;
};

std::string name_of(const testing::TestParamInfo<Case> &info)
{
  return info.param.name;
}

Changes exactly(const std::string &u)
{
  return {"Equation/Exact solution=" + u, "Equation/Initial value=" + u, "Boundary all/Value=" + u};
}

using ManufacturedSolution = testing::TestWithParam<Case>;

TEST_P(ManufacturedSolution, ConvergesWithOrderTwoOnLocallyRefinedMeshesIn2DAnd3D)
{
  for (const int dim : {2, 3}) {
    Changes changes = GetParam().changes;
    for (std::string &change : changes)
      if (dim == 3 && change == "Equation/Conductivity=2, 1; 1, 3")
        change = "Equation/Conductivity=2, 1, 0.5; 1, 3, 0; 0.5, 0, 1";
    const auto error_with = [&](double cells, const std::string &quadrature) {
      const Result result = run(
          changes + Changes{dim == 2 ? "Mesh/Shape=square" : "Mesh/Shape=cube",
                            set("Constants=d", dim - 2), set("Mesh/Cells per side", cells),
                            "Mesh/Refine where=x < 0.25 && y < 0.25 && z < 0.25",
                            "Solver/Fast region=x <= 0.25 && y <= 0.25 && z <= 0.25",
                            "Mesh/Local refinements=1", "Time/End time=0.2", "Output/Interval=1",
                            set("Time/Step size", 0.1 / cells), "Solver/Quadrature=" + quadrature});
      EXPECT_GT(result["multirate_steps"], 0);
      return result["l2_error"];
    };
    const double cells = dim == 2 ? 16 : 4;
    const double fine = error_with(2 * cells, "vertices");
    EXPECT_NEAR(std::log2(error_with(cells, "vertices") / fine), 2, 0.15) << dim << "D";

    // The default integrates the data on a coarse mesh alone, which changes the constant there.
    const double fine_by_default = error_with(2 * cells, "auto");
    EXPECT_GT(std::log2(error_with(cells, "auto") / fine_by_default), 1.85) << dim << "D";
    EXPECT_LT(fine_by_default, 1.2 * fine) << dim << "D";
  }
}

// The constant d is 0 in two dimensions and 1 in three.
INSTANTIATE_TEST_SUITE_P(
    With, ManufacturedSolution,
    testing::Values(
        Case{"ATensor", exactly("exp(-t)*sin(x + 2*y + z)") +
                            Changes{"Equation/Conductivity=2, 1; 1, 3",
                                    "Equation/Source=(17 + 2*d)*exp(-t)*sin(x + 2*y + z)"}},
        Case{"AJumpInMaterial", exactly("exp(-t)*sin(x - 0.5)*cos(y + z)/if(x < 0.5, 1, 10)") +
                                    Changes{"Equation/Conductivity=if(x < 0.5, 1, 10)",
                                            "Equation/Source=(2 + d - if(x < 0.5, 1, "
                                            "0.1))*exp(-t)*sin(x - 0.5)*cos(y + z)"}},
        Case{"AFluxInTime",
             exactly("cos(5*t)*exp(x + y + z)") +
                 Changes{"Boundary left/Flux=-cos(5*t)*exp(y + z)",
                         "Boundary right/Flux=2*cos(5*t)*exp(1 + y + z) - u",
                         "Equation/Source=-(5*sin(5*t) + (2 + d)*cos(5*t))*exp(x + y + z)"}},
        Case{"AConductivityInU",
             exactly("exp(x + y + z - t)/4") + Changes{"Equation/Conductivity=1 + u",
                                                       "Equation/Source=-exp(x + y + z - t)/4*(1 "
                                                       "+ (2 + d)*(1 + exp(x + y + z - t)/2))"}}),
    name_of);

using Tolerance = testing::TestWithParam<Case>;

TEST_P(Tolerance, BoundsTheErrorInTimeWithinAFactorOfTen)
{
  const bool is_heat = GetParam().changes.empty();
  const Changes problem = is_heat ? Changes{"Mesh/Cells per side=8"} : GetParam().changes;
  const std::string file = is_heat ? MROCK_SOURCE_DIR "/prm/heat.prm" : "/dev/null";
  const auto solve = [&](const Changes &changes) {
    return run_program({file}, problem + changes).state();
  };
  const auto reference = solve({"Solver/Method=rock2", "Time/Relative tolerance=1e-9"});

  Discretized<2> discretized(settings_of(problem, file));
  const auto l2_distance = [&](const std::vector<double> &values) {
    double square = 0;
    for (Index row = 0; const GlobalIndex i : discretized.discretization.domain().numbers)
      square += discretized.system().weights()[row++] * std::pow(values[i] - reference[i], 2);
    return std::sqrt(square);
  };
  for (const double tolerance : {1e-3, 1e-4, 1e-5, 1e-6}) {
    const std::vector<double> values = solve({set("Time/Relative tolerance", tolerance)});
    EXPECT_LT(relative_difference(values, reference), 10 * tolerance);
    EXPECT_LT(l2_distance(values) / l2_distance(std::vector<double>(values.size())),
              10 * tolerance);
  }
}

INSTANTIATE_TEST_SUITE_P(
    On, Tolerance,
    testing::Values(
        Case{"Heat", {}},
        Case{"LShape",
             cold_lshape + Changes{"Equation/Source=10*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.01)",
                                   "Time/End time=0.05"}},
        Case{"APulsedSourceInTheFastRegion",
             cold_lshape +
                 Changes{"Equation/Source=exp(-((x - 0.49)^2 + (y - 0.51)^2)/1e-4)*sin(50*t)^8",
                         "Time/End time=0.1"}},
        Case{"AMovingValueBesideIt",
             cold_lshape +
                 Changes{"Boundary notch/Value=sin(20*t)*exp(-10*((x - 0.5)^2 + (y - 0.5)^2))",
                         "Time/End time=0.25"}}),
    name_of);

TEST(LShape, NeedsAtLeast3Point4TimesFewerSlowEvaluationsThanRock2AtALikeError)
{
  const Changes coarse{"Mesh/Cells per side=64", "Time/End time=0.1", "Constants=h=sqrt(2)/64/10"};
  const auto reference =
      run_example("lshape", coarse + Changes{"Solver/Method=rock2", "Time/Relative tolerance=1e-7"})
          .state();
  const Result plain = run_example("lshape", coarse + Changes{"Solver/Method=rock2"});
  const Result multirate = run_example("lshape", coarse);
  EXPECT_GE(plain["slow_evaluations"], 3.4 * multirate["slow_evaluations"]);
  EXPECT_LT(relative_difference(multirate.state(), reference),
            2 * relative_difference(plain.state(), reference));
}

TEST(LShape, PaysAtMostAFifthMoreForTheControlOfTheAveraging)
{
  const Result controlled = run_example("lshape");
  const Result published = run_example("lshape", {"Solver/Control averaging error=false"});
  for (const char *work : {"slow_evaluations", "fast_evaluations"})
    EXPECT_LE(controlled[work], 1.2 * published[work]) << work;
}

} // namespace
} // namespace mrock::test
