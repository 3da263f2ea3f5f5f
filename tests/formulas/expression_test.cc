#include "base/limits.h"
#include "input/samples.h"

#include <muParser.h>

#include <cmath>
#include <numbers>

namespace mrock::test {
namespace {

using testing::HasSubstr;

constexpr double x = 0.3;
constexpr double y = -1.7;
constexpr std::array point{x, y, 2.0, 0.5, 4.0};

std::string mistake_in(const std::string &text)
{
  return error_of<SyntaxError>([&] { formula(text); });
}

void expect_values(std::initializer_list<std::pair<const char *, double>> cases)
{
  for (const auto &[text, value] : cases)
    EXPECT_NEAR(formula(text)(point), value, 1e-14 * std::abs(value)) << text;
}

TEST(Expression, FollowsThePrecedenceOfMathematics)
{
  expect_values({{"1 + 2*x - y/4", 1 + 2 * x - y / 4},
                 {"8/4/2 - 1 - 3", -3},
                 {"-x^2", -x * x},
                 {"-2^2", -4},
                 {"2^3^2", 512},
                 {"2**-1", 0.5},
                 {"2^-1*3", 1.5},
                 {"2^-x^2", std::pow(2, -x * x)},
                 {"y**2 + y^3 + y^4", y * y * (1 + y + y * y)},
                 {"1 - -x*+2", 1 + 2 * x},
                 {"x < 1 || x > 2 && y > 0", 1},
                 {"x < 1 & y > 0 | 0", 0},
                 {"x + 1 >= 1.2", 1},
                 {"x > 1 ? 1 : y > 0 ? 2 : 3", 3},
                 {"x < 1 ? y < 0 ? 4 : 5 : 6", 4},
                 {".5 + 1. + 2E+1 +\t1e-1", 21.6}});
}

TEST(Expression, FunctionsHaveTheirUsualValues)
{
  expect_values({{"pi", std::numbers::pi},
                 {"_pi + Pi", 2 * std::numbers::pi},
                 {"_e", std::numbers::e},
                 {"erf(x)", std::erf(x)},
                 {"erfc (x)", std::erfc(x)},
                 {"if(x<1, 2, 3)", 2},
                 {"if(0, x, y)", y},
                 {"log(x) + ln(x)", 2 * std::log(x)},
                 {"log2(8) + log10(100)", 5},
                 {"pow(z, x)", std::pow(2, x)},
                 {"cot(x)*tan(x) + sec(x)*cos(x) + csc(x)*sin(x)", 3},
                 {"asin(sin(x)) + acos(cos(x)) + atan(tan(x))", 3 * x},
                 {"asinh(sinh(y)) + acosh(cosh(z)) + atanh(tanh(x))", y + 2 + x},
                 {"atan2(y, x)", std::atan2(y, x)},
                 {"sqrt(u)*exp(y)", 2 * std::exp(y)},
                 {"floor(y)", -2},
                 {"ceil(y)", -1},
                 {"rint(-2.5)", -2},
                 {"int(-2.5)", -3},
                 {"sign(y)*abs(y)", y},
                 {"sign(0)", 0},
                 {"sign(-1/0)", -1},
                 {"mod(y, 1)", y + 2},
                 {"min(x, y, z)", y},
                 {"max(x)", x},
                 {"sum(x, y, z)", x + y + 2},
                 {"avg(z, u)", 3}});
}

TEST(Expression, ANaNSurvivesOnlyInTheBranchThatIsTaken)
{
  for (const char *text :
       {"min(sqrt(y), 1)", "max(1, sqrt(y))", "if(sqrt(y), 1, 2)", "sign(sqrt(y))"})
    EXPECT_TRUE(std::isnan(formula(text)(point))) << text;
  EXPECT_EQ(formula("y > 0 ? sqrt(y) : 7")(point), 7);
}

TEST(Expression, ExplainsEachMistake)
{
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0,5", "takes a point"},
      {"2*(0,5)", "takes a point"},
      {"1<x<2", "write a < x && x < b"},
      {"x=5", "write =="},
      {"(x", "left open"},
      {"x)", "not open"},
      {" ", "a value is missing"},
      {"x +", "a value is missing at the end"},
      {"x * / y", "a value is missing before \"/ y\""},
      {"sin()", "a value is missing before \")\""},
      {"2x", "such as *, is missing before \"x\""},
      {"2(x)", "such as *, is missing before \"(x)\""},
      {"1.2.3", "missing before \".3\""},
      {"x(1)", "write x*(...)"},
      {"sin*x", "needs its argument in brackets"},
      {"sqr(x)", "did you mean sqrt?"},
      {"w", "choose from: x, y, z, t, u, pi"},
      {"sin(x, y)", "sin takes 1 argument"},
      {"if(x, y)", "if takes 3 arguments"},
      {"x ? 1", "a ? has no :"},
      {"(x ? 1) : 2", "a ? has no :"},
      {"sum(x ? 1, 2 : 3)", "a ? has no :"},
      {"x : 1", "a : has no ?"},
      {"x % 2", "do not know, at \"% 2\""},
      {"2 − x", "do not know, at \"− x\""},
      {"\"x\"", "do not know"},
      {"1e999", "beyond the range"}};
  for (const auto &[text, message] : cases)
    EXPECT_THAT(mistake_in(text), HasSubstr(message)) << text;
}

TEST(Expression, ForgetsTheNamesOfEarlierExpressions)
{
  EXPECT_EQ(parse_expression("a*pi", {.constants = {{"a", 2}, {"pi", 3}}})(), 6);
  EXPECT_EQ(parse_expression("a*pi", {.variables = {"pi", "a"}})(point), x * y);
  EXPECT_THAT(mistake_in("a"), HasSubstr("unknown"));
}

TEST(Expression, AgreesWithMuParserOnRandomFormulas)
{
  RandomFormulas random({"@+@", "@-@", "@*@", "@/@", "z^@", "(-@)", "(@)", "2*-x^@", "(@<@)",
                         "(@>=@)", "(@!=@)", "@&&@", "@||@", "(@>t?@:@)", "(x<y?@:t>0?@:@)",
                         "atan(@)", "abs(@)", "sum(@,@,@)"});
  std::vector<double> variables(var::count);
  mu::Parser parser;
  parser.EnableOptimizer(false);
  for (unsigned i = 0; i < var::count; ++i)
    parser.DefineVar(std::string(1, "xyztu"[i]), &variables[i]);
  int compared = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const std::string text = random.text(3);
    for (double &variable : variables)
      variable = random.number();
    variables[var::z] = std::abs(variables[var::z]);
    parser.SetExpr(text);
    const double expected = parser.Eval();
    const double value = formula(text)(variables);
    if (!std::isfinite(expected)) {
      ASSERT_FALSE(std::isfinite(value)) << text;
      continue;
    }
    ASSERT_NEAR(value, expected, 1e-11 * (1 + std::abs(expected))) << text;
    ++compared;
  }
  EXPECT_GT(compared, 2000);
}

TEST(Expression, MayBeAsLongAndAsDeepAsTheLimits)
{
  const std::size_t terms = limits::expression_length / 2 - 1;
  EXPECT_EQ(formula("+z" + repeated("+z", terms))(point), 2 * (terms + 1));
  EXPECT_EQ(formula(repeated("1^", terms) + "z")(point), 1);
  EXPECT_THAT(mistake_in("z" + repeated("+z", terms + 1)), HasSubstr("limit of 19000"));

  const auto nested = [](std::size_t depth) {
    return repeated("mod(", depth) + "u" + repeated(",3)", depth);
  };
  EXPECT_EQ(formula(nested(limits::expression_depth))(point), 1);
  EXPECT_THAT(mistake_in(nested(limits::expression_depth + 1)), HasSubstr("limit of 100"));
}

} // namespace
} // namespace mrock::test
