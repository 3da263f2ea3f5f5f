#include "base/limits.h"
#include "formulas/compiled_formula.h"
#include "formulas/lookup_table.h"
#include "input/samples.h"

#include <gmock/gmock.h>

#include <bit>

namespace mrock::test {
namespace {

/// Seeded trees over all operations and a table, and values for them. Zeros of either sign, ties
/// and values that are not finite are common, since those show a rewritten operation.
class RandomTrees {
public:
  double number()
  {
    constexpr std::array<double, 9> special{0.0, -0.0, 0.0, -0.0, 1, -1, 3, HUGE_VAL, NAN};
    return engine_() % 3 == 0 ? special[engine_() % special.size()]
                              : std::uniform_real_distribution(-2.0, 2.0)(engine_);
  }

  Expression tree(int depth)
  {
    if (depth == 0 || engine_() % 8 == 0)
      return engine_() % 3 == 0 ? number() : Expression::variable(engine_() % var::count);
    const SharedOperation root = operation();
    std::vector<Expression> arguments{tree(depth - 1)};
    while (arguments.size() < root->arity) // a repeated part becomes a shared node
      arguments.push_back(engine_() % 6 == 0 ? arguments[0] : tree(depth - 1));
    return Expression::apply(root, std::move(arguments));
  }

  /// A column for each variable, of which some hold a single value.
  std::vector<std::vector<double>> columns(std::size_t points)
  {
    std::vector<std::vector<double>> all(var::count);
    for (std::vector<double> &column : all)
      std::generate_n(std::back_inserter(column), engine_() % 3 == 0 ? 1 : points,
                      [&] { return number(); });
    return all;
  }

private:
  SharedOperation operation()
  {
    constexpr std::array own_loops{"+", "-", "*", "*", "/", "^2", "min", "max", ">", "if"};
    if (engine_() % 3 != 0)
      return operation_named(own_loops[engine_() % own_loops.size()]);
    const std::string_view name = all_operations()[engine_() % all_operations().size()].name;
    return name == noise_operation ? table_ : operation_named(name); // noise shows a NaN's sign
  }

  std::mt19937 engine_{1};
  SharedOperation table_ = LookupTable::operation(
      "law", LookupTable({-1, 0, 0, 1}, {2, 1, 3, -1}, LookupTable::Between::linear));
};

std::uint64_t bits_of(double value)
{
  return std::bit_cast<std::uint64_t>(std::isnan(value) ? NAN : value);
}

TEST(CompiledFormula, GivesTheBitsOfTheExpressionAtEachPoint)
{
  RandomTrees random;
  for (int trial = 0; trial < 1500; ++trial) {
    const Expression expression = random.tree(1 + trial % 5);
    const CompiledFormula compiled(expression);
    const std::size_t many = std::array{9, 9, 9, 9, 128, 129, 300}[trial % 7];
    for (const std::size_t points : std::array<std::size_t, 4>{2, many, 1, 5}) {
      const std::vector<std::vector<double>> data = random.columns(points);
      std::vector<double> result(points);
      compiled.evaluate(std::vector<Column>(data.begin(), data.end()), result);
      for (std::size_t i = 0; i < points; ++i) {
        std::array<double, var::count> at{};
        for (unsigned k = 0; k < var::count; ++k)
          at[k] = data[k][i % data[k].size()];
        ASSERT_EQ(bits_of(result[i]), bits_of(expression(at))) << "trial " << trial;
      }
    }
  }
}

TEST(CompiledFormula, ServesMorePointsAndAnotherTimeLater)
{
  const CompiledFormula compiled(formula("x*(t + 1)"));
  for (const std::size_t points : {3, 200, 0, 7}) {
    const double t = points;
    const std::vector x(points, 2.0);
    std::vector<double> result(points);
    compiled.evaluate(std::array<Column, var::u>{x, {}, {}, {&t, 1}}, result);
    EXPECT_THAT(result, testing::Each(2 * (t + 1)));
  }
}

TEST(CompiledFormula, ForgetsItsProgramWhenItIsAssigned)
{
  const std::array x{1.0, 2.0};
  std::array<double, 2> result{};
  CompiledFormula compiled(formula("x + 1"));
  compiled.evaluate(std::array{Column(x)}, result);
  const CompiledFormula copy = compiled;
  compiled = formula("3*x");
  compiled.evaluate(std::array{Column(x)}, result);
  EXPECT_THAT(result, testing::ElementsAre(3, 6));
  copy.evaluate(std::array{Column(x)}, result);
  EXPECT_THAT(result, testing::ElementsAre(2, 3));
}

TEST(CompiledFormula, MayBeAsLongAsTheLimit)
{
  const std::size_t terms = limits::expression_length / 2 - 1;
  const std::array x{1.0, 2.0};
  std::array<double, 2> result{};
  CompiledFormula(formula("x" + repeated("+x", terms))).evaluate(std::array{Column(x)}, result);
  EXPECT_THAT(result, testing::ElementsAre(terms + 1, 2 * (terms + 1)));
}

} // namespace
} // namespace mrock::test
