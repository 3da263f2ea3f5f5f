#include "integrators/numerics/spectral_radius.h"
#include "physics/linearisation.h"
#include "support/problem.h"
#include "support/run.h"

#include <gmock/gmock.h>

namespace mrock::test {
namespace {

constexpr double time_of_the_point = 0.3;

struct Linearised {
  std::string name;
  Changes changes;
};

const auto case_name = [](const auto &each) { return each.param.name; };

/// A small problem on a graded mesh, in a step at its initial state.
class AtAPoint {
public:
  explicit AtAPoint(const Changes &changes)
      : problem(
            settings_of(Changes{"Mesh/Cells per side=6", "Mesh/Cell size=0.03 + x + y"} + changes)),
        state(problem.discretization.initial_state())
  {
    problem.system().begin_step(time_of_the_point, time_of_the_point, state);
  }

  /// A direction in which every free unknown changes.
  [[nodiscard]] std::vector<double> direction()
  {
    std::vector<double> v;
    for (const Equation &equation : problem.operators().equations())
      for (const auto is_free : equation.data().constraints.free_rows())
        v.push_back(is_free != 0 ? rough_value(v.size()) : 0);
    return v;
  }

  [[nodiscard]] std::vector<double> difference_along(const std::vector<double> &v)
  {
    constexpr double h = 1e-6;
    const auto force_at = [&](double shift) {
      std::vector<double> y = state;
      for (std::size_t i = 0; i < y.size(); ++i)
        y[i] += shift * v[i];
      return problem.force(time_of_the_point, y);
    };
    std::vector<double> slope = force_at(h);
    std::ranges::transform(slope, force_at(-h), slope.begin(),
                           [](double a, double b) { return (a - b) / (2 * h); });
    return slope;
  }

  Discretized<2> problem;
  std::vector<double> state;
};

const Changes warm{"Equation/Initial value=1 + x*y", "Boundary top/Value=2"};
const Changes two_species{"Species a/Initial value=1 + x",  "Species b/Initial value=300 + 100*y",
                          "Species b/Diffusivity=0",        "Species a/Source=-a*b/(1 + a)",
                          "Species b/Source=t*x*a^2 - 3*b", "Boundary left/Flux a=0.01*b - a^2",
                          "Boundary top/Value a=1"};

// The linearisation freezes a conductivity in u, which is exact where u is uniform.
const std::vector<Linearised> symmetric{
    {"diffusion", warm + Changes{"Equation/Conductivity=2, x; x, 3", "Equation/Capacity=1 + x"}},
    {"conductivity_in_t", warm + Changes{"Equation/Conductivity=1 + t*x"}},
    {"kirchhoff", {"Equation/Initial value=2", "Equation/Conductivity=(1 + x)*u^2"}},
    {"conductivity_by_cells", {"Equation/Initial value=2", "Equation/Conductivity=1 + x*u"}},
    {"source", warm + Changes{"Equation/Source=900*sin(x + t)*u^3 - 500*exp(u)"}},
    {"radiation", warm + Changes{"Boundary left/Flux=50*(3 - u^4)"}},
};

const std::vector<Linearised> general{
    {"capacity", warm + Changes{"Equation/Capacity=1 + u^2", "Equation/Source=-300*u^2"}},
    {"melting", warm + Changes{"Equation/Latent heat=4", "Equation/Melting range=1.0501, 1.2001"}},
    {"flow", warm + Changes{"Equation/Velocity=1 + t, 0.5"}},
    {"species", two_species},
    {"species_with_a_capacity", two_species + Changes{"Species a/Capacity=1 + a"}},
};

struct SymmetricPart : testing::TestWithParam<Linearised> {};

TEST_P(SymmetricPart, IsTheDerivativeOfTheForce)
{
  AtAPoint point(GetParam().changes);
  const std::vector<double> v = point.direction();
  const std::vector<double> expected = point.difference_along(v);
  Linearisation linearisation(point.problem.operators());
  linearisation.freeze(time_of_the_point, point.state);
  std::vector<double> product(v.size());
  linearisation.stage(Stage::evaluation(v, product));
  for (std::size_t i = 0;
       const double slope : linearisation.own_slopes(time_of_the_point, point.state)) {
    product[i] += slope * v[i];
    ++i;
  }
  EXPECT_LT(relative_difference(product, expected), 1e-6);
}

TEST_P(SymmetricPart, OnAPatchIsThatOfTheWholeInItsRows)
{
  AtAPoint point(GetParam().changes);
  const std::vector<double> v = point.direction();
  RowFlags is_chosen;
  for (const Point<2> &x : point.problem.mesh().points)
    is_chosen.push_back(x[1] < 0.4 ? 1 : 0);
  const Patch patch(point.problem.discretization.domain(), is_chosen);
  std::vector<double> by_diffusion = point.difference_along(v);
  for (std::size_t i = 0;
       const double slope :
       Linearisation(point.problem.operators()).own_slopes(time_of_the_point, point.state)) {
    by_diffusion[i] -= slope * v[i];
    ++i;
  }
  std::vector<double> expected;
  gather(by_diffusion, patch.chosen_rows(), expected);
  expected.resize(patch.rows.size(), 0.0);

  std::vector<double> u;
  std::vector<double> w;
  gather(point.state, patch.rows, u);
  gather(v, patch.rows, w);
  Linearisation linearisation(point.problem.operators(), patch);
  linearisation.freeze(time_of_the_point, u);
  std::vector<double> product(w.size());
  linearisation.stage(Stage::evaluation(w, product));
  EXPECT_LT(relative_difference(product, expected), 1e-6);
}

struct WholeJacobian : testing::TestWithParam<Linearised> {};

TEST_P(WholeJacobian, IsTheDerivativeOfTheForce)
{
  AtAPoint point(GetParam().changes);
  const std::vector<double> v = point.direction();
  const std::size_t rows = point.problem.mesh().points.size();
  std::vector<double> product(v.size(), 0.0);
  Linearisation(point.problem.operators())
      .for_each_entry(time_of_the_point, point.state, [&](const Linearisation::Entry &entry) {
        product[entry.row_species * rows + entry.row] +=
            entry.value * v[entry.column_species * rows + entry.column];
      });
  const std::vector<double> expected = point.difference_along(v);
  for (std::size_t first = 0; first < v.size(); first += rows)
    EXPECT_LT(relative_difference({&product[first], &product[first] + rows},
                                  {&expected[first], &expected[first] + rows}),
              1e-5)
        << first;
}

INSTANTIATE_TEST_SUITE_P(Of, SymmetricPart, testing::ValuesIn(symmetric), case_name);
INSTANTIATE_TEST_SUITE_P(Symmetric, WholeJacobian, testing::ValuesIn(symmetric), case_name);
INSTANTIATE_TEST_SUITE_P(General, WholeJacobian, testing::ValuesIn(general), case_name);

// Each pair of paths for one job, against each other.

TEST(Paths, EveryLinearSolverInvertsTheDerivativeOfTheForce)
{
  constexpr double a = 0.05;
  for (const char *capacity : {"1 + x", "1 + u^2"})
    for (const std::string solver : {"direct", "cg", "amg", "gmres"}) {
      AtAPoint point(warm + Changes{"Solver/Method=implicit", "Solver/Linear solver=" + solver,
                                    "Boundary left/Flux=50*(3 - u^4)",
                                    std::string("Equation/Capacity=") + capacity});
      const std::vector<double> expected = point.direction();
      std::vector<double> v = point.difference_along(expected);
      for (std::size_t i = 0; i < v.size(); ++i)
        v[i] = expected[i] - a * v[i];
      point.problem.system().linearise(time_of_the_point, point.state, a, true);
      point.problem.system().solve_whole({a, a, 1e-9}, v);
      EXPECT_LT(relative_difference(v, expected), 2e-5) << solver << ", " << capacity;
    }
}

TEST(Paths, TheStencilAndTheCellsAgreeOnEverySpellingOfAConductivity)
{
  for (const std::string k : {"2*(1 + t)*(1 + u)", "(2 + 2*u)*(t + 1)", "(1 + u)/(0.5/(1 + t))",
                              "2*(1 + t) + 2*u*(1 + t)"}) {
    // k is linear in u, and u is in x, so Kirchhoff's transform and the means of the cells agree
    // on a line of cells.
    const Changes bar{"Mesh/Shape=square", "Mesh/Cell size=", "Mesh/Cells per side=9",
                      "Equation/Initial value=x", "Equation/Conductivity=" + k};
    for (const std::string kind : {"auto", "cells"}) {
      AtAPoint point(bar + Changes{"Solver/Operator=" + kind});
      const std::vector<double> force = point.problem.force(time_of_the_point, point.state);
      for (std::size_t i = 0; const Point<2> &x : point.problem.mesh().points) {
        const double rate = force[i++];
        if (std::min({x[0], x[1], 1 - x[0], 1 - x[1]}) > 1e-9) {
          EXPECT_NEAR(rate, 2 * (1 + time_of_the_point), 1e-6) << k << ", " << kind;
        }
      }
    }
  }
}

TEST(Paths, OneTermInUAndTheReactionsOfSeveralSpeciesAgree)
{
  AtAPoint alone({"Equation/Initial value=1 + x*y", "Equation/Source=90*sin(x)*u^3 - t*exp(u)",
                  "Boundary left/Flux=5*(3 - u^4)"});
  AtAPoint coupled({"Species a/Initial value=1 + x*y", "Species a/Source=90*sin(x)*a^3 - t*exp(a)",
                    "Boundary left/Flux a=5*(3 - a^4)", "Species idle/Initial value=1"});
  std::vector<double> force = coupled.problem.force(time_of_the_point, coupled.state);
  force.resize(alone.state.size());
  EXPECT_LT(relative_difference(force, alone.problem.force(time_of_the_point, alone.state)), 1e-12);
}

TEST(Paths, AllWaysToTakeStagesAndInnerSolvesGiveOneSolution)
{
  const Changes problem =
      graded_lshape() + Changes{"Equation/Source=sin(40*t)*x", "Boundary left/Flux=t",
                                "Boundary notch/Value=t*y", "Time/End time=0.05",
                                "Solver/Method=mrkc2"};
  const std::vector<double> reference =
      run(problem + Changes{"Solver/Method=implicit", "Time/Relative tolerance=1e-6"}).state();
  for (const Changes &path : std::vector<Changes>{{"Solver/Precision=double"},
                                                  {"Solver/Precision=mixed"},
                                                  {"Solver/Operator=cells"},
                                                  {"Solver/Split=rows"},
                                                  {"Solver/Inner solver=direct"},
                                                  {"Solver/Inner solver=polynomial"},
                                                  {"Solver/Assembly=direct"}})
    EXPECT_LT(relative_difference(run(problem + path).state(), reference), 1e-3) << path[0];
}

} // namespace
} // namespace mrock::test
