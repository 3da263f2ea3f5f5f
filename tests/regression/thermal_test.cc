// Thermal problems against exact solutions and published values. docs/verification.md lists them.

#include "support/errors.h"
#include "support/exact.h"
#include "support/run.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace mrock::test {
namespace {

using std::numbers::pi;

const Changes on_a_line{"Mesh/Shape=line", "Mesh/Cells per side=40"};
const Changes to_steady_state{"Solver/Method=steady"};

/// Two plates of this thickness and of unit height, `a` and `b`, with the boundaries `left`,
/// `joint` and `right`. Unless they `share` the vertices of the joint, each has its own.
std::string plates_mesh(double thickness, bool share)
{
  constexpr int n = 10; // squares in each
  const auto node = [&](int plate, int i, int j) {
    return 1 + 2 * (plate * (share ? n : n + 1) + i) + j;
  };
  std::string nodes;
  std::vector<std::string> elements;
  for (int p = 0; p < 2; ++p) {
    for (int i = share ? p : 0; i <= n; ++i)
      for (int j = 0; j < 2; ++j)
        nodes += fmt::format("{} {} {} 0\n", node(p, i, j), thickness * (p + 1.0 * i / n), j);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < 2; ++j)
        elements.push_back(fmt::format("2 2 {0} {0} {1} {2} {3}", p + 1, node(p, i, 0),
                                       node(p, i + 1, 1), node(p, i + 1 - j, j)));
  }
  for (const auto &[group, p, i] : {std::array{3, 0, 0}, {4, 0, n}, {5, 1, n}})
    elements.push_back(fmt::format("1 2 {0} {0} {1} {2}", group, node(p, i, 0), node(p, i, 1)));
  std::string text =
      fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n5\n2 1 \"a\"\n2 2 \"b\"\n"
                  "1 3 \"left\"\n1 4 \"joint\"\n1 5 "
                  "\"right\"\n$EndPhysicalNames\n$Nodes\n{}\n{}$EndNodes\n$Elements\n{}\n",
                  node(1, n, 1), nodes, elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k)
    text += fmt::format("{} {}\n", k + 1, elements[k]);
  return text + "$EndElements\n";
}

Result run_plates(const Changes &changes, double thickness = 0.5, bool share = true)
{
  const auto scratch = std::make_shared<Scratch>();
  scratch->write("plates.msh", plates_mesh(thickness, share));
  return run_program({scratch->write("case.prm", "subsection Mesh\nset File = plates.msh\nend\n")},
                     changes, scratch);
}

TEST(Reference, NafemsHollowCylinder)
{
  const Result result =
      run(to_steady_state +
          Changes{"Mesh/Shape=square", "Mesh/Coordinates=axisymmetric", "Mesh/Origin=0.02, 0",
                  "Mesh/Extent=0.08, 0.14", "Mesh/Cells per side=80, 140",
                  "Equation/Conductivity=52", "Boundary all/Value=273.15",
                  "Boundary left/Flux=5e5*(y > 0.04 && y < 0.1)", "Output/Probes=0.04, 0.04"});
  EXPECT_NEAR(result.probe(), 332.97, 0.02);
  const double power = 5e5 * 2 * pi * 0.02 * 0.06;
  EXPECT_NEAR(result["flows/left"], power, 1e-6 * power);
  EXPECT_NEAR(result["flows/right"] + result["flows/top"] + result["flows/bottom"], -power,
              1e-6 * power);
}

TEST(Adaptivity, KeepsEachSideOfAContactToItself)
{
  const Changes problem{"Boundary joint/Contact conductance=2",
                        "Equation/Source=100*exp(-(x - 0.3 - 15*t)^2/0.001)", "Time/End time=0.02"};
  const Result adapted = run_plates(problem + Changes{"Mesh/Tolerance=0.005"}, 0.495, false);
  const Result fine = run_plates(problem + Changes{"Mesh/Global refinements=3"}, 0.495, false);
  EXPECT_GT(adapted["rebuilds"], 2);
  for (const char *key : {"regions/a/max", "regions/b/max", "regions/b/mean"})
    EXPECT_NEAR(adapted[key], fine[key], 0.005 * fine["regions/a/max"]) << key;
}

TEST(Reference, ContactOfTwoPlatesThatShareTheirVerticesOrNot)
{
  for (const bool share : {true, false}) {
    const Result result =
        run_plates(to_steady_state + Changes{"Equation/Conductivity=40",
                                             "Boundary joint/Contact conductance=80",
                                             "Boundary left/Value=100", "Boundary right/Value=300"},
                   0.495, share);
    EXPECT_NEAR(result["flows/right"], 5369.13, 0.01) << share;
    EXPECT_NEAR(result["flows/left"], -5369.13, 0.01);
    EXPECT_NEAR(result["regions/a/max"], 166.443, 1e-3);
    EXPECT_NEAR(result["regions/b/min"], 233.557, 1e-3);
    EXPECT_NEAR(result["regions/all/mean"], 200, 1e-6);
  }
}

TEST(Reference, CoolingSlab)
{
  for (const auto &[t, expected] : {std::pair(300, 891.80), {1800, 295.30}})
    EXPECT_NEAR(run(on_a_line + Changes{"Equation/Capacity=1000", "Equation/Initial value=1000",
                                        "Boundary left/Flux=-u", "Output/Probes=1",
                                        set("Time/End time", t)})
                    .probe(),
                expected, 0.15);
}

// Both take the quarter space beside the path, with half the power.
const Changes beside_a_path{
    "Mesh/Shape=cube",   "Mesh/Extent=2.8, 0.8, 0.8",    "Mesh/Cells per side=105, 30, 30",
    "Time/End time=0.2", "Time/Relative tolerance=1e-3", "Output/Interval=1"};

TEST(Reference, RosenthalsPointSource)
{
  const Result result = run(beside_a_path + Changes{"Point source tip/Position=0.2 + 10*t, 0, 0",
                                                    "Point source tip/Power=0.5",
                                                    "Output/Probes=1.8, 0, 0; 2, 0.2, 0.12"});
  const auto rosenthal = [](double along, double distance) {
    return std::exp(-5 * (distance + along)) / (2 * pi * distance);
  };
  EXPECT_NEAR(result.probe(0) / rosenthal(-0.4, 0.4), 1, 0.02);
  EXPECT_NEAR(result.probe(1) / rosenthal(-0.2, std::hypot(0.2, 0.2, 0.12)), 1, 0.02);
  EXPECT_NEAR(result.total_heat(), 0.1, 1e-4);
}

TEST(Reference, EagarAndTsaisGaussianSource)
{
  const Result result =
      run(beside_a_path +
          Changes{"Boundary back/Flux=exp(-((x - 0.6 - 8*t)^2 + y^2)/(2*0.12^2))/(2*pi*0.12^2)",
                  "Output/Probes=2.2, 0, 0; 1.8, 0.2, 0"});
  EXPECT_NEAR(result.probe(0) / behind_gaussian(0, 0, 8, 0.2, 0.12), 1, 0.02);
  EXPECT_NEAR(result.probe(1) / behind_gaussian(-0.4, 0.2, 8, 0.2, 0.12), 1, 0.02);
}

TEST(Coordinates, ABallAndACylinderWithAPowerHaveTheirParabolas)
{
  for (const auto &[coordinates, centre] :
       {std::pair("spherical", 1 / (8 * pi)), {"axisymmetric", 1 / (4 * pi)}}) {
    const Result result =
        run(on_a_line + to_steady_state +
            Changes{std::string("Mesh/Coordinates=") + coordinates, "Equation/Power=3",
                    "Boundary right/Value=0", "Output/Probes=0"});
    EXPECT_NEAR(result.probe(), 3 * centre, 5e-3 * 3 * centre) << coordinates;
    EXPECT_NEAR(result["flows/right"], -3, 1e-9);
  }
}

TEST(Flows, AreExactForALinearSolutionAtCornersToo)
{
  const Result result =
      run(to_steady_state +
          Changes{"Mesh/Shape=cube", "Mesh/Cells per side=3, 4, 5", "Boundary all/Value=x + 2*y"});
  for (const auto &[name, flow] :
       {std::pair("left", -1), {"right", 1}, {"bottom", -2}, {"top", 2}, {"back", 0}})
    EXPECT_NEAR(result[std::string("flows/") + name], flow, 1e-9) << name;
}

TEST(Flows, AddUpToTheHeatThatIsGainedLessThatOfTheSources)
{
  const Result result =
      run({"Mesh/Shape=square", "Boundary left/Value=t^2", "Boundary top/Flux=(1 + x*t)*(t - u)",
           "Boundary right/Power=2*t", "Boundary bottom/Flux=t*sin(x + t)", "Equation/Power=t",
           "Point source near/Position=0.05 + t/2, 0.4", "Point source near/Power=3*t",
           "Time/Relative tolerance=1e-5"});
  const Rows flows = result.table("flows.csv");
  double supplied = 2;
  for (std::size_t k = 1; k < flows.size(); ++k)
    for (std::size_t column = 1; column < flows[k].size(); ++column)
      supplied += (flows[k][0] - flows[k - 1][0]) * (flows[k][column] + flows[k - 1][column]) / 2;
  EXPECT_NEAR(supplied, result["regions/all/mean"], 1e-3);
  EXPECT_NEAR(result["flows/right"], 2, 1e-9);
}

TEST(NonlinearMaterial, OnAStencilFollowsAnExactSolutionWithAFastSet)
{
  // With k in proportion to c, the heat u + u^2/2 solves a linear equation.
  for (const char *method : {"mrock2", "mrkc2", "implicit"}) {
    const Result result =
        run({"Mesh/Shape=square", "Mesh/Cells per side=24",
             "Mesh/Cell size=max(0.004, sqrt(x^2 + y^2))",
             "Equation/Conductivity=(1 + u)*(1 + 10*t)", "Equation/Capacity=1 + u",
             "Time/End time=0.05", "Equation/Initial value=sqrt(5 + 3*cos(pi*x)) - 1",
             "Equation/Exact solution=sqrt(5 + 3*cos(pi*x)*exp(-pi^2*(t + 5*t^2))) - 1",
             "Solver/Operator=stencil", std::string("Solver/Method=") + method});
    EXPECT_LT(result["max_error"], 2.5e-3) << method;
    EXPECT_EQ(result["multirate_steps"] > 0, method[0] == 'm');
  }
}

TEST(NonlinearMaterial, EachWithItsOwnLawAndAContactHasTheExactSteadyState)
{
  // The flow 1 lowers u^2/2 by 0.5 in a, u^4 by 15 across the joint, and ln(u) by 0.5 in b.
  for (const char *method : {"steady", "mrock2"}) {
    const Result result = run_plates(
        {"Material a/Conductivity=u", "Material b/Conductivity=1/u", "Equation/Initial value=1",
         "Boundary joint/Contact conductance=4*u^3/15", "Boundary left/Value=sqrt(5)",
         "Boundary right/Value=exp(-0.5)", "Time/End time=20", "Solver/Operator=stencil",
         std::string("Solver/Method=") + method});
    EXPECT_NEAR(result["flows/left"], 1, 1e-3) << method;
    EXPECT_NEAR(result["regions/a/min"], 2, 2e-4);
    EXPECT_NEAR(result["regions/b/max"], 1, 2e-4);
  }
}

TEST(Melting, MaterialsThatStartApartEndWhereTheirHeatPutsThem)
{
  const Changes materials{"Material a/Capacity=2",
                          "Material a/Latent heat=5",
                          "Material a/Melting range=2, 3",
                          "Material a/Initial value=10",
                          "Material b/Capacity=3 + 0.5*u^2",
                          "Material b/Initial value=-2",
                          "Time/End time=60"};
  // Down to u = 1, a gives 23, and b takes 10.5. A latent heat of 12.5 or more holds both there.
  const Result held =
      run_plates(materials + Changes{"Material b/Latent heat=25", "Material b/Melting range=1"});
  EXPECT_NEAR(held["regions/all/min"], 1, 1e-3);
  EXPECT_NEAR(held["regions/all/max"], 1, 1e-3);
  // Down to 2.5, a gives 17.5, and b takes 13.5 + 23.625/6.
  const Result between = run_plates(
      materials + Changes{"Material b/Latent heat=4 - 23.625/6", "Material b/Melting range=1"});
  EXPECT_NEAR(between["regions/all/mean"], 2.5, 1e-4);
}

using MeltingMethod = testing::TestWithParam<const char *>;

TEST(MeltingFront, LetsNoVertexOvertakeItsWarmerNeighbour)
{
  const Result result =
      run({"Mesh/Shape=line", "Mesh/Cells per side=20", "Equation/Latent heat=30",
           "Equation/Melting range=0", "Equation/Initial value=-0.01", "Boundary left/Value=1",
           "Time/End time=5", "Time/Relative tolerance=1e-3", "Solver/Method=mrock2",
           "Output/Probes=0.1; 0.15; 0.2; 0.25; 0.3; 0.35; 0.4; 0.45; 0.5"});
  for (const std::vector<double> &row : result.table("probes.csv"))
    for (std::size_t k = 2; k < row.size(); ++k)
      ASSERT_LE(row[k], std::max(row[k - 1], 0.0) + 1e-3) << "t = " << row[0];
  EXPECT_LT(result["steps"], 500);
}

TEST_P(MeltingMethod, KeepsTheHeatThroughMeltingAndFreezing)
{
  // The heat 3 goes in at a fine corner and comes out again, so the square ends as it began.
  Changes problem{"Mesh/Shape=square",
                  "Mesh/Cells per side=6",
                  "Mesh/Cell size=max(0.04, sqrt(x^2 + y^2))",
                  "Equation/Capacity=1 + abs(u)/4",
                  "Equation/Conductivity=u < 0 ? 2 : 1",
                  "Equation/Latent heat=2",
                  "Equation/Initial value=-1",
                  "Table power/Values=0, 6; 0.5, -6; 1, 0",
                  "Table power/Between=step",
                  "Boundary left/Power=power(t)",
                  "Time/End time=3",
                  "Time/Relative tolerance=1e-3",
                  std::string("Solver/Method=") + GetParam()};
  if (GetParam() == std::string("mrkc") || GetParam() == std::string("rkc1"))
    problem.emplace_back("Time/Step size=0.005");
  const Result result = run(problem);
  EXPECT_LT(std::abs(result["heat_balance"]), 1e-3);
  EXPECT_NEAR(result["regions/all/min"], -1, 5e-3);
  EXPECT_NEAR(result["regions/all/max"], -1, 5e-3);
  double hottest = -1;
  for (const std::vector<double> &row : result.table("regions.csv"))
    hottest = std::max(hottest, row.at(3));
  EXPECT_GT(hottest, 1);
}

INSTANTIATE_TEST_SUITE_P(Each, MeltingMethod,
                         testing::Values("mrock2", "rock2", "mrkc2", "rkc2", "mrkc", "rkc1",
                                         "implicit", "auto"));

TEST(Melting, AThermostatHoldsItsValueAndReportsItsFlow)
{
  const Result result =
      run(on_a_line + Changes{"Equation/Capacity=1 + u", "Equation/Latent heat=1",
                              "Equation/Melting range=0.5, 1", "Boundary left/Flux=u < 2 ? 10 : 0",
                              "Boundary right/Value=0", "Time/End time=8", "Output/Probes=0"});
  EXPECT_NEAR(result.probe(), 2, 1e-4);
  EXPECT_NEAR(result["flows/left"], 2, 0.02);
}

TEST(Capacity, MayBeASumOfProductsOfXAndU)
{
  const Result result = run(
      on_a_line + Changes{"Equation/Capacity=(x < 0.5)*(1 + u) + (x >= 0.5)*3", "Equation/Power=5",
                          "Equation/Conductivity=1e4", "Mesh/Cells per side=4"});
  EXPECT_NEAR(result["regions/all/mean"], 2, 1e-3); // (2 + 2)/2 + 6/2 = 5
}

TEST(Capacity, ThatHasANarrowPeakTakesItsHeat)
{
  const Result result =
      run(on_a_line + Changes{"Equation/Capacity=1 + 7*exp(-((u - 300.3)/0.01)^2)/(0.01*sqrt(pi))",
                              "Equation/Source=407"});
  EXPECT_NEAR(result["regions/all/mean"], 400, 1e-4);
}

TEST(ThermalData, ThatAreBadGetTheFileTheLineAndTheCause)
{
  const auto message = [](const char *section, const char *entry, const Changes &changes = {}) {
    const Result result = run_text(fmt::format("subsection {}\n\nset {}\nend\n", section, entry),
                                   on_a_line + changes);
    EXPECT_NE(result.status, 0) << entry;
    EXPECT_THAT(result.message, mentions("case.prm:3")) << entry;
    return result.message;
  };
  EXPECT_THAT(message("Table k", "Values = 1, 1; 3, 1; 2, 1"), mentions("Table k", "sorted"));
  EXPECT_THAT(message("Equation", "Capacity = 1 - u/4", {"Equation/Source=9"}),
              mentions("Capacity", "positive", "u = 4"));
  EXPECT_THAT(message("Equation", "Conductivity = 1 - u/4", {"Equation/Source=9"}),
              mentions("Conductivity", "positive"));
  EXPECT_THAT(message("Equation", "Capacity = 1 + sin(x*u)/2"), mentions("separated"));
  EXPECT_THAT(message("Equation", "Latent heat = -1"), mentions("positive"));
  EXPECT_THAT(message("Equation", "Melting range = 2, 1"), mentions("upside down"));
  EXPECT_THAT(message("Mesh", "Coordinates = spherical", {"Mesh/Origin=-0.1"}), mentions("radius"));
  EXPECT_THAT(message("Boundary left", "Power = 1", {"Mesh/Coordinates=spherical"}),
              mentions("no area"));
  EXPECT_THAT(message("Point source p", "Position = 2", {"Point source p/Power=1"}),
              mentions("outside"));
}

TEST(ThermalData, ThatMayMisleadGetANotice)
{
  EXPECT_THAT(run(on_a_line + Changes{"Equation/Latent heat=1"}).output,
              mentions("taken to be solid"));
  EXPECT_THAT(run(on_a_line + Changes{"Equation/Melting range=1, 2"}).output,
              mentions("without a Latent heat"));
  EXPECT_THAT(
      run(on_a_line + Changes{"Point source p/Position=2*t", "Point source p/Power=1"}).output,
      mentions("power is lost"));
}

} // namespace
} // namespace mrock::test
