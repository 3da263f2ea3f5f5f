// Method = implicit, steady and auto.

#include "integrators/steppers/esdirk.h"
#include "support/errors.h"
#include "support/run.h"

#include <cmath>
#include <complex>
#include <numbers>

namespace mrock::test {
namespace {

const std::vector<std::string> linear_solvers{
    "Solver/Linear solver=direct", "Solver/Linear solver=amg", "Solver/Linear solver=cg"};

TEST(Implicit, DampsAllModesAndTheStiffestEntirely)
{
  const Esdirk method;
  const auto growth = [&](std::complex<double> z) {
    std::array<std::complex<double>, 4> stages{};
    for (std::size_t j = 0; j < 4; ++j) {
      stages[j] = 1;
      for (std::size_t k = 0; k < j; ++k)
        stages[j] += z * method.matrix[j][k] * stages[k];
      stages[j] /= 1.0 - z * method.matrix[j][j];
    }
    return std::abs(stages[3]);
  };
  for (int power = -20; power < 40; ++power)
    EXPECT_LE(growth({0, std::pow(1.3, power)}), 1 + 1e-12);
  EXPECT_LT(growth(-1e7), 1e-6);
}

TEST(Implicit, HasOrderThreeWithMovingDataAndNonlinearTerms)
{
  const Changes problem{
      "Equation/Source=cos(3*t + 4*x)*(1 + y) - u^3", "Equation/Conductivity=0.02*(1 + u^2)",
      "Boundary left/Flux=0.1*sin(2*t)*(1 - u)", "Solver/Quadrature=vertices", "Output/Interval=1"};
  const auto reference =
      run(problem + Changes{"Solver/Method=rock2", "Time/Step size=1/4096"}).state();
  for (const std::string &solver : linear_solvers) {
    const auto error = [&](double steps) {
      return relative_difference(
          run(problem + Changes{"Solver/Method=implicit", solver, set("Time/Step size", 1 / steps)})
              .state(),
          reference);
    };
    EXPECT_NEAR(std::log2(error(16) / error(32)), 3, 0.25) << solver;
  }
}

TEST(Implicit, FollowsTheToleranceAlsoAcrossChangesOfMethod)
{
  const std::string pulses = "(t < 0.01 || t > 4.9)*100*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.01)";
  const Changes problem =
      graded_lshape() + Changes{"Mesh/Cells per side=32", "Solver/Fast region=auto",
                                "Equation/Source=x*sin(t) + " + pulses,
                                "Boundary left/Value=0.1*sin(2*t)", "Time/End time=5"};
  const auto reference =
      run(problem + Changes{"Solver/Method=mrkc2", "Time/Relative tolerance=1e-7"}).state();
  for (const double tolerance : {1e-3, 1e-5})
    for (const Changes &variant : {Changes{"Solver/Method=auto"},
                                   {"Solver/Method=implicit", linear_solvers[0]},
                                   {"Solver/Method=implicit", linear_solvers[1]},
                                   {"Solver/Method=implicit", linear_solvers[2]}}) {
      const Result result =
          run(problem + variant + Changes{set("Time/Relative tolerance", tolerance)});
      EXPECT_LT(relative_difference(result.state(), reference), 5 * tolerance) << variant.back();
    }
}

TEST(Auto, TakesAPulseExplicitlyAndTheCoolingImplicitly)
{
  const Result result =
      run({"Mesh/Shape=square", "Mesh/Cells per side=64", "Equation/Source=(t < 1e-3)*2000*x",
           "Time/End time=1e3", "Output/Probes=0.3, 0.3", "Solver/Method=auto"});
  const Rows steps = result.table("steps.csv");
  EXPECT_GT(steps.front().at(2), 0);
  EXPECT_EQ(steps.back().at(2), 0);
  EXPECT_THAT(result.file("summary.json"), mentions("\"rkc2\"", "\"implicit\""));
  EXPECT_NEAR(result.probe(), 1, 1e-4);
}

TEST(Implicit, ReachesAnyEndTimeAndKeepsTheHeatOfAnInsulatedBody)
{
  for (const std::string &solver : linear_solvers) {
    const Result result =
        run({"Mesh/Shape=square", "Equation/Initial value=x", "Equation/Source=1e-15",
             "Time/End time=1e15", "Output/Probes=0.3, 0.3", "Solver/Method=implicit", solver});
    EXPECT_NEAR(result.probe(), 1.5, 1e-9) << solver;
    EXPECT_LT(result["steps"], 200);
  }
  const Changes late{"Time/End time=1e12", "Output/Interval=1e12"};
  EXPECT_LT(relative_difference(run_example("lshape", late + Changes{"Solver/Method=auto"}).state(),
                                run_example("lshape", {"Solver/Method=steady"}).state()),
            1e-8);
}

// The reference is that of the test set for initial value problems of Mazzia and Magherini.
TEST(Implicit, SolvesRobertsonsProblemToItsUsualEnd)
{
  for (const std::string method : {"implicit", "auto"}) {
    const Result result =
        run_example("robertson",
                    {"ODE/Initial value=1; 0; 0", "Time/End time=1e11", "Solver/Method=" + method});
    EXPECT_NEAR(result.probe(0) / 2.08334e-8, 1, 0.01);
    EXPECT_NEAR(result.probe(1) / 8.33336e-14, 1, 0.01);
    EXPECT_NEAR(result.probe(2), 1, 1e-7);
  }
}

TEST(Implicit, SaysWhenAndWhyItDoesNotConvergeAndKeepsItsOutput)
{
  const Result result = run({"Equation/Source=u^2", "Equation/Initial value=1", "Time/End time=2",
                             "Time/Step size=0.25", "Solver/Method=implicit"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.message, mentions("t = 0.5", "do not converge", "adaptive steps"));
  EXPECT_EQ(result.table("steps.csv").size(), 2);
}

Result steady(const Changes &changes)
{
  return run(Changes{"Mesh/Shape=square", "Mesh/Cells per side=40",
                     "Output/Probes=0.5, 0.5; 1, 0.5", "Solver/Method=steady"} +
             changes);
}

TEST(Steady, SolvesNafemsT4WithEachSolverAndWritesOneFrameAndOneRow)
{
  for (const std::string &solver : linear_solvers) {
    const Result result = run_example("nafems_t4", {"Solver/Method=steady", solver});
    EXPECT_NEAR(result.probe(), 18.2538, 0.005) << solver;
    EXPECT_EQ(result.table("probes.csv").size(), 1);
    EXPECT_EQ(result.table("steps.csv").size(), 1);
    EXPECT_THAT(result.file("solution.pvd"),
                testing::AllOf(mentions("00000"), testing::Not(mentions("00001"))));
  }
}

TEST(Steady, FindsNonlinearStatesFromPoorGuesses)
{
  for (const std::string guess : {"0", "1e6"})
    EXPECT_NEAR(steady({"Boundary left/Flux=1000", "Boundary right/Flux=-5.67e-8*u^4",
                        "Equation/Initial value=" + guess})
                    .probe(1),
                std::pow(1000 / 5.67e-8, 0.25), 1e-3);
  const Changes cold{"Boundary left/Value=0", "Boundary right/Value=0"};
  EXPECT_NEAR(steady(cold + Changes{"Equation/Conductivity=u^2", "Boundary right/Value=t",
                                    "Time/End time=2"})
                  .probe(),
              std::cbrt(4), 1e-4);
  EXPECT_NEAR(steady(cold + Changes{"Equation/Source=exp(u)"}).probe(), 0.140539,
              3e-5); // Bratu's lower branch
  EXPECT_NEAR(steady({"Equation/Source=u*(1 - u)", "Equation/Initial value=1e-3*x"}).probe(), 1,
              1e-6); // not the unstable 0
}

TEST(Steady, KeepsTheHeatOfAnInsulatedBodyWhoseSourcesBalance)
{
  const Result result = steady({"Equation/Source=cos(pi*x)", "Equation/Initial value=5"});
  EXPECT_NEAR(result.probe(1), 5 - 1 / (std::numbers::pi * std::numbers::pi), 1e-4);
  EXPECT_LT(std::abs(result["heat_balance"]), 1e-10);

  const Changes balanced{"Boundary left/Flux=1000", "Boundary right/Flux=-1000"};
  const Result switched_off = steady(balanced + Changes{"Boundary top/Flux=-if(t < 0.5, 5, 0)*u"});
  EXPECT_NEAR(switched_off.probe(1), -500, 0.01);
  EXPECT_THAT(switched_off.output, testing::Not(mentions("notice")));
  EXPECT_THAT(steady(balanced + Changes{"Boundary right/Flux=-995"}).output,
              mentions("notice", "gains heat at the rate 5"));
}

// u^2/2 = x (1 - x)/2.
TEST(Steady, StartsFromAGuessAtWhichTheConductivityVanishes)
{
  EXPECT_NEAR(steady({"Equation/Conductivity=u", "Equation/Source=1", "Boundary left/Value=0",
                      "Boundary right/Value=0"})
                  .probe(),
              0.5, 1e-4);
  EXPECT_NEAR(steady({"Equation/Conductivity=u^2", "Equation/Source=1", "Boundary left/Value=0",
                      "Boundary right/Value=0"})
                  .probe(),
              std::cbrt(0.375), 1e-4);
}

TEST(Steady, KeepsTheTotalOfAChainOfReactions)
{
  const Result result =
      run({"ODE/Variables=a, b, c", "ODE/Initial value=1; 0; 0", "ODE/Fast=0; 0; 0",
           "ODE/Slow=-0.3*a + 0.7*b; 0.3*a - 1.8*b + 0.13*c; 1.1*b - 0.13*c",
           "Time/Relative tolerance=1e-8", "Solver/Method=steady"});
  EXPECT_NEAR(result.probe(1), 1 / (0.7 / 0.3 + 1 + 1.1 / 0.13), 1e-9);
}

TEST(Steady, SolvesForCoupledSpeciesByMultigridInFewIterations)
{
  const auto solve = [](const std::string &solver) {
    return run({"Mesh/Shape=square", "Mesh/Cells per side=64", "Species a/Source=1 + 50*(b - a)",
                "Species b/Source=50*(a - b)", "Boundary left/Value a=0", "Solver/Method=steady",
                "Solver/Linear solver=" + solver});
  };
  const Result multigrid = solve("amg");
  EXPECT_NEAR(multigrid["flows/left/a"], -1, 1e-4);
  EXPECT_LT(relative_difference(multigrid.state(), solve("direct").state()), 1e-4);
  EXPECT_LT(multigrid["linear_iterations"], solve("gmres")["linear_iterations"] / 2);
}

TEST(Steady, SaysSoIfThereIsNone)
{
  const Changes cold{"Boundary left/Value=0", "Boundary right/Value=0"};
  EXPECT_THAT(steady({"Equation/Source=2"}).message,
              mentions("no steady state", "gains heat at the rate 2"));
  for (const Changes &runaway :
       {Changes{"Equation/Source=2 - u/(1 + u)"}, cold + Changes{"Equation/Source=4*exp(u)"},
        cold + Changes{"Equation/Source=1 + 20*u"}}) {
    const Result result = steady(runaway);
    EXPECT_EQ(result.status, 1) << runaway.back();
    EXPECT_THAT(result.message, mentions("no steady state"));
  }
}

TEST(Advice, NamesAutoOnlyIfThatWouldBeMuchFaster)
{
  const Changes problem{"Mesh/Cells per side=160", "Equation/Source=1", "Boundary left/Value=0",
                        "Time/Maximum steps=2", "Solver/Method=mrock2"};
  EXPECT_THAT(run(problem + Changes{"Time/End time=1e4"}).output,
              mentions("Method = auto would be faster"));
  EXPECT_THAT(run(problem + Changes{"Time/End time=0.01"}).output,
              testing::Not(mentions("would be faster")));
  EXPECT_THAT(run_program({"/dev/null", "--check"}, problem).output,
              mentions("Predicted time", "mrock2", "implicit"));
}

} // namespace
} // namespace mrock::test
