// The state may have several components, and need not be u. No parameter file asks for that, so
// these tests put such systems together themselves.

#include "integrators/integrator.h"
#include "support/problem.h"
#include "support/run.h"

#include <gtest/gtest.h>

#include <numbers>

namespace mrock::test {
namespace {

using std::numbers::pi;

const Changes graded{"Mesh/Shape=square", "Mesh/Cells per side=24",
                     "Mesh/Cell size=max(0.01, sqrt(x^2 + y^2))", "Solver/Fast region=x + y < 0.1",
                     "Time/End time=0.1"};

/// The largest error of a component at the end of a run.
double error_of(Discretized<2> &problem, std::span<const EquationSettings> equations,
                std::size_t component, const std::function<double(const Point<2> &)> &exact)
{
  MeshSystem<2> system(problem.discretization.domain(), Assembly::dealii, equations,
                       problem.problem(), problem.settings.integrator);
  Integrator integrator(system, problem.settings.integrator, system.initial_state());
  integrator.run();
  EXPECT_GT(integrator.statistics().multirate_steps, 0);
  const auto u = system.force().part(system.force().solution(integrator.state()), component);
  double error = 0;
  for (std::size_t i = 0; i < u.size(); ++i)
    error = std::max(error, std::abs(u[i] - exact(problem.mesh().points[i])));
  return error;
}

/// A term that adds the first component to its own.
class Feed final : public ForceTerm {
public:
  [[nodiscard]] bool uses_solution() const override { return true; }
  double add_to(const ForcePoint &point, const Stage &stage) override
  {
    for (std::size_t i = 0; i < point.u.size(); ++i)
      stage.next[i] += stage.step * point.all_components[i];
    return 0;
  }
};

TEST(State, OfTwoComponentsWithATermOfOnesOwnFollowsTheExactSolution)
{
  Discretized<2> first(settings_of(graded + Changes{"Equation/Initial value=cos(pi*x)"}));
  const Discretized<2> second(settings_of(graded + Changes{"Equation/Conductivity=2"}));
  const Assignments of_first(first.problem(), first.mesh().regions, first.mesh().boundaries);
  const Assignments of_second(second.problem(), first.mesh().regions, first.mesh().boundaries);
  const std::array<EquationSettings, 2> equations{
      {{of_first, first.problem().initial_value},
       {of_second, second.problem().initial_value, nullptr,
        [](const TermSources &, Terms &terms) { terms.push_back(std::make_unique<Feed>()); }}}};

  const double decay = std::exp(-pi * pi * 0.1);
  EXPECT_LT(
      error_of(first, equations, 0, [&](const Point<2> &x) { return decay * std::cos(pi * x[0]); }),
      3e-3);
  EXPECT_LT(error_of(first, equations, 1,
                     [&](const Point<2> &x) {
                       return decay * (1 - decay) / (pi * pi) * std::cos(pi * x[0]);
                     }),
            2e-4);
}

/// The state is u^2 / 2, for u >= 1.
class Squared final : public Storage {
public:
  void to_solution(std::span<const double> state, std::span<double> u) const override
  {
    std::transform(state.begin(), state.end(), u.begin(),
                   [](double e) { return std::sqrt(2 * e); });
  }
  [[nodiscard]] double state_of(double u) const override { return u * u / 2; }
  [[nodiscard]] double largest_slope() const override { return 1; }
};

TEST(State, ThatIsAFunctionOfUFollowsTheExactSolution)
{
  // u du/dt = Laplace(u) + g, with u = 1 + 10 t + x^2.
  Discretized<2> problem(settings_of(graded + Changes{"Equation/Initial value=1 + x^2",
                                                      "Equation/Source=10*(1 + 10*t + x^2) - 2",
                                                      "Boundary right/Value=2 + 10*t"}));
  const Assignments assignments(problem.problem(), problem.mesh().regions,
                                problem.mesh().boundaries);
  const Squared storage;
  const std::array equations{
      EquationSettings{assignments, problem.problem().initial_value, &storage}};
  EXPECT_LT(error_of(problem, equations, 0, [](const Point<2> &x) { return 2 + x[0] * x[0]; }),
            1e-3);
}

} // namespace
} // namespace mrock::test
