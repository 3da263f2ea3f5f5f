#include "formulas/block_program.h"
#include "input/samples.h"

#include <gtest/gtest.h>

namespace mrock::test {
namespace {

/// A formula in x and u, its derivative by u, and the formula again through an Expression.
std::array<double, 3> evaluated(const Expression &g, double x, double u)
{
  FormulaGraph graph;
  const std::array variables{graph.input(1), graph.constant(0.25), graph.constant(0),
                             graph.input(0, true), graph.input(2)};
  const FormulaGraph::Value value = graph.of(g, variables);
  BlockProgram program(graph, std::array{value, graph.derivative(value, variables[var::u])});
  const std::array<std::vector<double>, 3> values{{{}, std::vector(9, x), std::vector(9, u)}};
  std::vector<const double *> columns;
  for (const unsigned input : program.inputs())
    columns.push_back(values.at(input).data());
  program.set_uniform(std::array{0.7});
  program.run(columns, 9);
  return {program.output(0)[8], program.output(1)[8], g(std::array{x, 0.25, 0.0, 0.7, u})};
}

TEST(BlockProgram, AgreesWithExpressionsAndWithDifferencesOnRandomFormulas)
{
  RandomFormulas formulas({"(@ + @)", "(@ - @)", "(@*@)", "(@/(2 + @^2))", "(-@)", "exp(-@^2)",
                           "sqrt(1 + @^4)", "tanh(@)", "(2 + sin(@))^1.5", "log(3 + cos(@))",
                           "max(@, @ - 0.123)", "(x > 0 ? @ : @)", "(u*@)"});
  for (int k = 0; k < 300; ++k) {
    const std::string text = formulas.text(4);
    const Expression g = formula(text);
    const auto [value, slope, expected] = evaluated(g, 0.3, 0.6);
    ASSERT_NEAR(value, expected, 1e-12 * (1 + std::abs(expected))) << text;
    const double difference =
        (evaluated(g, 0.3, 0.6 + 1e-6)[2] - evaluated(g, 0.3, 0.6 - 1e-6)[2]) / 2e-6;
    ASSERT_NEAR(slope, difference, 1e-5 * (1 + std::abs(slope))) << text;
  }
}

TEST(FormulaGraph, HoldsASharedRateOnce)
{
  FormulaGraph graph;
  const std::vector variables(var::count, graph.input(0));
  graph.of(formula("exp(-1/u)*u"), variables);
  const std::size_t size = graph.nodes().size();
  graph.of(formula("3 - u*exp(-1/u)"), variables);
  EXPECT_EQ(graph.nodes().size(), size + 2);
}

} // namespace
} // namespace mrock::test
