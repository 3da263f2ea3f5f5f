// The state may have several components. No parameter file asks for that, so this test puts such a
// system together itself.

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
  MeshSystem system(problem.discretization.domain(), Assembly::dealii, equations, problem.problem(),
                    problem.settings.integrator);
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
      {{first.problem(), of_first},
       {second.problem(), of_second,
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

} // namespace
} // namespace mrock::test
