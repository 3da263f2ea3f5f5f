#include "formulas/event_watch.h"
#include "formulas/solution_terms.h"
#include "formulas/switch_times.h"
#include "input/samples.h"

namespace mrock::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

/// Every operation, with arguments inside its domain.
std::vector<std::string> all_patterns()
{
  std::vector<std::string> patterns{"(@)^2",
                                    "(@)/(0.37 + @)",
                                    "mod(@, 0.37 + @)",
                                    "cot(0.37 + @)",
                                    "csc(0.37 + @)",
                                    "(@)^3",
                                    "(@)^4",
                                    "(@)^5",
                                    "(1 + (@)^2)^-1.5",
                                    "pow(1 + abs(@), sin(@))",
                                    "if(@ > @, @, @)",
                                    "(@ > 0 && @ < 1)",
                                    "(@ > 1 || @ < 0)",
                                    "(floor(@) == 1)",
                                    "(floor(@) != 0)",
                                    "sqrt(abs(@))",
                                    "acosh(1 + (@)^2)",
                                    "atanh(sin(@)/2)",
                                    "asin(sin(@))",
                                    "acos(cos(@))"};
  for (const char *name : {"+", "-", "*", "<", "<=", ">", ">="})
    patterns.push_back(std::string("((@)") + name + "(@))");
  for (const char *name : {"min", "max", "atan2"})
    patterns.push_back(std::string(name) + "(@, @)");
  for (const char *name : {"log", "ln", "log2", "log10"})
    patterns.push_back(std::string(name) + "(0.1 + (@)^2)");
  for (const char *name : {"abs", "sign", "floor", "ceil", "rint", "exp", "erf", "erfc", "sin",
                           "cos", "tan", "sec", "atan", "sinh", "cosh", "tanh", "asinh"})
    patterns.push_back(std::string(name) + "(@)");
  return patterns;
}

TEST(Enclosure, HoldsEveryValueAndEveryDifferenceQuotientOfRandomFormulas)
{
  RandomFormulas random(all_patterns());
  int informative = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const std::string text = random.text(3);
    Encloser encloser(formula(text));
    const std::vector<double> centre = random.point();
    const double radius = std::pow(10, random.number() - 2);
    VariableBox box;
    for (unsigned d = 0; d < var::count; ++d)
      box[d] = Range(centre[d]) + Range(-radius, radius);
    const Enclosure bounds = encloser.over(box);
    informative += bounds.value.width() < 100 * radius ? 1 : 0;

    for (int sample = 0; sample < 5; ++sample) {
      std::vector<double> point = centre;
      for (double &x : point)
        x += radius * random.number() / 2;
      const double value = encloser.expression()(point);
      const double hair = 1e-9 * (1 + std::abs(value));
      const double move = centre[0] - point[0];
      point[0] = centre[0];
      const double other = encloser.expression()(point);
      if (!std::isfinite(value + other))
        continue;
      ASSERT_TRUE((bounds.value + Range(-hair, hair)).contains(value)) << text;
      ASSERT_TRUE((bounds.slopes[0] * (move / radius) + Range(-hair, hair)).contains(other - value))
          << text;
    }
  }
  EXPECT_GT(informative, 3400);
}

TEST(Enclosure, IsOfSecondOrderWhereAVariableAppearsTwice)
{
  const Enclosure bounds = Encloser(formula("x*(1 - x)")).over({Range(0.499, 0.501)});
  EXPECT_LT(bounds.value.width(), 5e-6);
  EXPECT_NEAR(bounds.bending(), 1e-6, 1e-12);
}

TEST(ExtremeValues, FindANarrowPeak)
{
  Encloser peak(formula("3*exp(-((x - 0.3137)^2 + (y - t)^2)/1e-12) - 1"));
  const Range values = extreme_values(peak, {Range(0, 1), Range(0, 1), 0, Range(0.77, 0.9)});
  EXPECT_EQ(values.low, -1);
  EXPECT_NEAR(values.high, 2, 0.1);
}

TEST(SwitchTimes, FindAPulseOfAnyLength)
{
  EXPECT_THAT(switch_times(formula("abs(t - 1234.567) < 1e-9"), var::t, 0, 3600),
              ElementsAre(DoubleNear(1234.567 - 1e-9, 1e-12), DoubleNear(1234.567 + 1e-9, 1e-12)));
}

TEST(EventWatch, ObjectsToAStepOverAPulseOrABeamAndToNoOther)
{
  for (const char *text : {"20 + x*exp(-((t - 0.613)/1e-7)^2)", "u*max(0, 1 - abs(t - 0.613)*1e6)",
                           "1 + exp(-((x - 1e3*(t - 0.613))^2 + (y - 0.2)^2)/1e-4)",
                           "(x - 1e3*(t - 0.613))^2 + (y - 0.2)^2 < 1e-4"}) {
    EventWatch watch(std::array{formula(text)}, var::t, {Range(0, 1), Range(0, 1), 0, Range(0, 1)});
    EXPECT_FALSE(watch.resolves(0.6, 0.65, 1e-4)) << text;
    EXPECT_TRUE(watch.resolves(0.55, 0.6, 1e-4)) << text;
    EXPECT_TRUE(watch.resolves(0.6131, 0.6131 + 1e-6, 1e-4)) << text;
    EXPECT_FALSE(watch.has_given_up()) << text;
  }
}

TEST(BreakPoints, EncloseAJumpAndLeaveALinearFunctionWhole)
{
  const VariableBox box{0, 0, 0, 0, Range(0, 11)};
  Encloser jump(formula("if(u > 10, 1, 0.01)"));
  EXPECT_THAT(break_points(jump, box), testing::AllOf(testing::Not(testing::IsEmpty()),
                                                      testing::Each(DoubleNear(10, 1e-10))));
  Encloser line(formula("1 + u"));
  EXPECT_THAT(break_points(line, box), testing::IsEmpty());
}

TEST(Continued, ChangesAFormulaOnlyOutsideItsDomainInU)
{
  const Expression g = continued(formula("sqrt(u) + (u - 1)^1.25 + u*log(u) + sqrt(x)"), var::u);
  EXPECT_DOUBLE_EQ(g(std::array{4., 0., 0., 0., 2.}), std::sqrt(2) + 1 + 2 * std::log(2) + 2);
  EXPECT_EQ(g(std::array{4., 0., 0., 0., 0.}), 2);
  EXPECT_TRUE(std::isnan(g(std::array{-4., 0., 0., 0., 2.})));
}

} // namespace
} // namespace mrock::test
