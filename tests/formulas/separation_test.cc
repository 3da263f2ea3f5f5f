#include "formulas/separation.h"
#include "formulas/switch_times.h"
#include "input/samples.h"

#include <cmath>
#include <numbers>

namespace mrock::test {
namespace {

using testing::DoubleEq;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::IsEmpty;

RandomFormulas finite_formulas()
{
  return RandomFormulas({"(@+@)", "(@-@)", "@*@", "@*@", "(-@)", "@/(2+sin(@))", "@/4", "(@)^2",
                         "cos(@)", "(@<x)", "(t>0.3)", "(@&&@)", "if(@,@,0)", "if(x<0&&t<1,@,0)"});
}

double value_of(const std::vector<Product> &products, std::span<const double> point)
{
  double sum = 0;
  for (const Product &product : products)
    sum += product.profile(point) * product.factor(point);
  return sum;
}

/// A source, taken apart as an equation takes it.
struct Parts {
  explicit Parts(const Expression &g)
      : rate(data_and_rate(g).rate), data(parts_of_data(data_and_rate(g).data))
  {}

  [[nodiscard]] double at(std::span<const double> point) const
  {
    return rate(point) + data.moving(point) + value_of(data.at_rest, point);
  }

  Expression rate;
  DataParts data;
};

std::vector<double> switches_of(const std::string &text, double begin = 0, double end = 1)
{
  return switch_times(formula(text), var::t, begin, end);
}

TEST(ExtractParts, TakesEachLargestPartOnce)
{
  Expression g = formula("sin(x*y)*t + u*sin(x*y) + 2*u*exp(z)");
  EXPECT_THAT(g.extract_parts(var::x, var::z, 5),
              ElementsAre(formula("exp(z)"), formula("sin(x*y)")));
  EXPECT_EQ(
      g, parse_expression("b*t + u*b + 2*u*a", {.variables = {"x", "y", "z", "t", "u", "a", "b"}}));
}

TEST(ExtractParts, KeepsTheValueOfRandomFormulas)
{
  RandomFormulas random = finite_formulas();
  for (int trial = 0; trial < 1000; ++trial) {
    const std::string text = random.text(4);
    Expression g = formula(text);
    std::vector<double> point = random.point();
    const double expected = g(point);
    for (const Expression &part : g.extract_parts(var::x, var::z, var::count)) {
      ASSERT_FALSE(part.uses(var::t, var::u)) << text;
      point.push_back(part(point));
    }
    ASSERT_FALSE(g.uses(var::x, var::z)) << text;
    ASSERT_EQ(g(point), expected) << text;
  }
}

TEST(Separate, FindsOneProductForEachFactorInTime)
{
  const std::vector<std::pair<std::string, std::size_t>> cases{
      {"0", 0},
      {"x + y", 1},
      {"sin(t)", 1},
      {"2*sin(pi*x)*exp(-t)*y/3", 1},
      {"x/(1 + t)", 1},
      {"(x*t)^2", 1},
      {"x*sin(t) - 2*sin(t)*y + z*sin(t)/4 - sin(t)", 1},
      {"if(x < 0.5 && t < 1, y, 0)", 1},
      {"if(x < 0.5, sin(t), 0) + y*sin(t)", 1},
      {"x*sin(t) + y*cos(t) + 1", 3},
      {"(x + t)*(y - t)", 3}};
  for (const auto &[text, count] : cases) {
    const Parts parts(formula(text));
    EXPECT_EQ(parts.data.at_rest.size(), count) << text;
    EXPECT_TRUE(parts.data.moving == 0 && parts.rate == 0) << text;
  }
}

TEST(Separate, SetsApartWhatIsNoProduct)
{
  const Parts parts(formula("sin(x - t) + x*t + u^2"));
  EXPECT_EQ(parts.data.at_rest.size(), 1);
  EXPECT_EQ(parts.data.moving, formula("sin(x - t)"));
  EXPECT_EQ(parts.rate, formula("u^2"));
}

TEST(Separate, KeepsTheValueOfRandomFormulas)
{
  RandomFormulas random = finite_formulas();
  for (int trial = 0; trial < 5000; ++trial) {
    const std::string text = random.text(4);
    const Expression g = formula(text);
    const Parts parts(g);
    for (const Product &product : parts.data.at_rest)
      ASSERT_FALSE(product.profile.uses(var::t, var::u) || product.factor.uses(var::x, var::z) ||
                   product.factor.uses(var::u))
          << text;
    ASSERT_FALSE(parts.data.moving.uses(var::u)) << text;
    const std::vector<double> point = random.point();
    ASSERT_NEAR(parts.at(point), g(point), 1e-10 * (1 + std::abs(g(point)))) << text;
  }
}

TEST(Separate, GivesTheSameValueAsProductsAndInProfiles)
{
  RandomFormulas random({"(@ + @)", "(@ - @)", "(@*@)", "(@)/(3 + sin(@))", "if(x > @, @, @)",
                         "(@ > 0 && @ > 0)", "cos(@)"});
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string text = random.text(4);
    std::vector<double> point = random.point();
    const double expected = formula(text)(point);
    const Separation separation = separate(formula(text));
    point.resize(first_profile);
    for (const Product &product : separation.products) {
      ASSERT_FALSE(product.profile.uses(var::u)) << text;
      point.push_back(product.profile(point));
    }
    const double tolerance = 1e-9 * (1 + std::abs(expected));
    ASSERT_NEAR(value_of(separation.products, point), expected, tolerance) << text;
    ASSERT_NEAR(separation.in_profiles(point), expected, tolerance) << text;
  }
}

TEST(Separate, KeepsTheLongestFormulasSmall)
{
  const std::array point{0.5, 0.0, 0.0, 0.5, 1.0};
  for (const std::string &text :
       {"t" + repeated("+x*t", 4700), "t" + repeated("-u", 9400), "1" + repeated("*(x+t)", 3100),
        "1" + numbered("+x*cos(@*t)", 1200)}) {
    const Expression g = formula(text);
    const Parts parts(g);
    EXPECT_NEAR(parts.at(point), g(point), 1e-9);
    EXPECT_LE(parts.data.at_rest.size(), 6);
    EXPECT_LE(parts.data.moving.size() + parts.rate.size(), 2 * g.size());
  }
}

TEST(SwitchTimes, AreExactAndAscending)
{
  EXPECT_THAT(switches_of("if(t < 0.7 && x > 0, 1, 0) + (t >= 0.1) + y*(t >= 0.7)"),
              ElementsAre(0.1, 0.7));
  EXPECT_THAT(switches_of("t^2 > 2", -1, 3), ElementsAre(DoubleEq(std::numbers::sqrt2)));
  EXPECT_THAT(switches_of("t < 0", -1, 3), ElementsAre(DoubleNear(0, 1e-30)));
  EXPECT_THAT(switches_of("t < 3e-9", 0, 1e-8), ElementsAre(3e-9));
}

TEST(SwitchTimes, FollowPeriodicData)
{
  EXPECT_THAT(switches_of("floor(t)", 0, 3), ElementsAre(1, 2));
  EXPECT_THAT(switches_of("mod(t, 2) < 0.5", 0, 4), ElementsAre(0.5, 2, 2.5));
  EXPECT_EQ(switches_of("sign(sin(2*pi*50*t))").size(), 99);
}

TEST(SwitchTimes, LeaveOutTheEndsAndWhatDependsOnOtherVariables)
{
  for (const char *text :
       {"t > 0", "t < 1", "t < 5", "x < t - 0.5", "u < t - 0.5", "sin(t)", "x < 0.5"})
    EXPECT_THAT(switches_of(text), IsEmpty()) << text;
}

TEST(SwitchTimes, CoverALongTable)
{
  EXPECT_EQ(switches_of(numbered("t<@?x:", 1000) + "0", 0, 1000).size(), 999);
}

TEST(SwitchTimes, StopAtABoundOnTheirNumber)
{
  EXPECT_THAT(switches_of("0" + numbered("+floor(1e6*t+sqrt(@.5))", 100)).size(),
              testing::AllOf(testing::Gt(10'000), testing::Le(100'000)));
}

} // namespace
} // namespace mrock::test
