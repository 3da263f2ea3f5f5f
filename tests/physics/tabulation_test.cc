#include "input/samples.h"
#include "physics/materials/heat_law.h"

#include <gtest/gtest.h>

namespace mrock::test {
namespace {

TEST(TabulatedLaw, HasTheIntegralOfItsFormulaToEightDigits)
{
  const TabulatedLaw law(formula("u < 1 ? 2 + sin(u) : 1/u"), 0, 0, 0);
  const auto exact = [](double u) {
    return u < 1 ? 2 * u + 1 - std::cos(u) : 3 - std::cos(1) + std::log(u);
  };
  std::vector<double> u(1001);
  for (std::size_t i = 0; i < u.size(); ++i)
    u[i] = -20 + 0.07 * i;
  std::vector<double> mapped(u.size());
  law.integral.map(u, mapped, 3);
  for (std::size_t i = 0; i < u.size(); ++i)
    ASSERT_NEAR(mapped[i] / 3, exact(u[i]), 1e-8 * (1 + std::abs(exact(u[i])))) << u[i];
}

TEST(TabulatedLaw, GivesRisesThatAreFarBelowTheRoundingOfItsValues)
{
  const TabulatedLaw law(formula("1 + u^2"), 0, 0, 0);
  const std::vector<double> from(37, 300.0);
  std::vector<double> rises(from.size());
  law.integral.map_rises(from, std::vector(from.size(), 1e-20), rises);
  for (const double rise : rises)
    ASSERT_NEAR(rise / 90001e-20, 1, 1e-7);
  EXPECT_NEAR(law.integral.rise(3, -6), -24, 1e-6);
}

TEST(HeatLaw, IsInvertedThroughAMeltingPointAndAMeltingRange)
{
  const TabulatedLaw capacity(formula("2 + abs(u)"), 0, 0, 1e-8);
  const HeatLaw law{{{&capacity, 1}}, {{Range(1), 5}, {Range(2, 3), 4}}};
  const Curve inverse = law.inverse();
  for (const auto &[heat, u] :
       {std::pair(-6.0, -2.0), {2.5, 1}, {5, 1}, {7.5, 1}, {15.125, 2.5}, {25, 4}}) {
    EXPECT_NEAR(law.solution(heat), u, 1e-7) << heat;
    EXPECT_NEAR(inverse(heat), u, 1e-7) << heat;
  }
}

} // namespace
} // namespace mrock::test
