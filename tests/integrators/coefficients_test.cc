#include "integrators/steppers/linear_rock2.h"
#include "integrators/steppers/rkc.h"
#include "integrators/steppers/rock2.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

namespace mrock {
namespace {

/// T_n(x) for x >= -1.
long double chebyshev(unsigned n, long double x)
{
  return x <= 1 ? std::cos(n * std::acos(x)) : std::cosh(n * std::acosh(x));
}

/// R from 0 to the stability length, at points that crowd towards both ends as its extrema do.
std::vector<double> sample(const Recurrence &method, std::size_t points_per_stage)
{
  const std::size_t count = points_per_stage * method.stages.size();
  std::vector<double> values;
  for (std::size_t k = 0; k <= count; ++k) {
    const double sine = std::sin(std::numbers::pi / 2 * k / count);
    values.push_back(method.amplification(-method.stability_length * sine * sine));
  }
  return values;
}

template <typename Iterator>
double largest_modulus(Iterator begin, Iterator end)
{
  const auto [lowest, highest] = std::minmax_element(begin, end);
  return std::max(-*lowest, *highest);
}

TEST(Rock2, MatchesAnIndependentComputationOfItsCoefficients)
{
  struct Row {
    unsigned s;
    double beta, sigma1, sigma2;
  };
  // From a SciPy program that uses the Stieltjes procedure.
  for (const Row &row : {Row{3, 0.6767, 0.40928, 0.35148}, Row{5, 0.7614, 0.38020, 0.29979},
                         Row{10, 0.7952, 0.37012, 0.28131}, Row{20, 0.8035, 0.36776, 0.27693},
                         Row{200, 0.8061, 0.36699, 0.27550}, Row{400, 0.8062, 0.36698, 0.27549}}) {
    SCOPED_TRACE(row.s);
    const Rock2 &method = rock2(row.s);
    EXPECT_NEAR(method.recurrence.stability_length / (row.s * row.s), row.beta, 1e-4);
    EXPECT_NEAR(method.sigma1, row.sigma1, 1e-5);
    EXPECT_NEAR(method.sigma2, row.sigma2, 1e-5);
  }
}

TEST(Rock2, MeetsTheConditionsOfOrderTwo)
{
  for (const unsigned s : {3, 4, 5, 10, 47, 200, 1000}) {
    SCOPED_TRACE(s);
    const Recurrence &method = rock2(s).recurrence;
    ASSERT_EQ(method.stages.size(), s);
    EXPECT_NEAR(method.derivatives_at_zero()[0], 1, 1e-12);
    EXPECT_NEAR(method.derivatives_at_zero()[1], 1, 1e-12);
    for (const double z : {-1e-2, -1e-3})
      EXPECT_NEAR(method.amplification(z), std::exp(z), std::pow(-z, 3) / 6);
  }
}

TEST(Rock2, IsStableAndDampedOnItsWholeInterval)
{
  for (unsigned s = 3; s <= 1000; s += s < 100 ? 1 : 100) {
    SCOPED_TRACE(s);
    const auto values = sample(rock2(s).recurrence, 16);
    const auto first_minimum = std::adjacent_find(values.begin(), values.end(), std::less());
    EXPECT_LE(largest_modulus(values.begin(), values.end()), 1);
    if (s > 3) { // with three stages the end of the interval is the only peak
      EXPECT_THAT(largest_modulus(first_minimum, values.end()),
                  testing::AllOf(testing::Gt(0.94), testing::Lt(0.9501)));
    }
  }
}

TEST(Rock2, KeepsItsPolynomialInTheFormForSinglePrecision)
{
  for (const unsigned s : {3, 4, 5, 6, 7, 12, 33, 64, 65, 200, 1000}) {
    const Recurrence &published = rock2(s).recurrence;
    const LinearRock2 linear(rock2(s));
    for (int k = 0; k <= 300; ++k) {
      const double z = -published.stability_length * std::pow(k / 300.0, 3);
      ASSERT_NEAR(1 + linear.scales.back() * (linear.recurrence.amplification(z) - 1),
                  published.amplification(z), 1e-7)
          << s;
    }
  }
}

TEST(Rock2, TakesTheFewestStagesThatCoverALength)
{
  EXPECT_EQ(rock2_stages(0), 3);
  for (unsigned s = 3; s < 1000; s += s < 100 ? 1 : 29) {
    const double length = rock2(s).recurrence.stability_length;
    EXPECT_EQ(rock2_stages(length), s);
    EXPECT_EQ(rock2_stages(length * (1 + 1e-12)), s + 1);
  }
}

TEST(Rock2, RefusesFewerThanThreeStages)
{
  EXPECT_THROW(rock2(2), std::invalid_argument);
}

TEST(Rkc, IsAShiftedChebyshevPolynomial)
{
  for (const unsigned s : {1, 2, 3, 10, 100, 1000}) {
    SCOPED_TRACE(s);
    const long double w0 = 1 + 0.05L / s / s;
    const long double slope = s * std::sinh(s * std::acosh(w0)) / std::sqrt(w0 * w0 - 1);
    const long double w1 = chebyshev(s, w0) / slope;
    const Recurrence method = rkc_recurrence(s);
    for (const double fraction : {0.0, 1e-6, 0.01, 0.3, 0.77, 1.0}) {
      const double z = -fraction * method.stability_length;
      EXPECT_NEAR(method.amplification(z), chebyshev(s, w0 + w1 * z) / chebyshev(s, w0), 1e-8);
    }
  }
}

TEST(Rkc, HasTheDerivativesOfChebyshevsPolynomialWithoutDamping)
{
  for (const unsigned s : {1, 2, 7, 100}) {
    const auto derivatives = rkc_recurrence(s, 0).derivatives_at_zero();
    EXPECT_NEAR(derivatives[0], 1, 1e-13);
    EXPECT_NEAR(derivatives[1], (1 - 1.0 / (s * s)) / 3, 1e-13);
  }
}

TEST(Rkc, IsStableOnItsWholeInterval)
{
  for (const double damping : {rkc_damping, 5.0})
    for (const unsigned s : {1, 2, 3, 10, 100, 1000}) {
      const auto values = sample(rkc_recurrence(s, damping), 8);
      EXPECT_LE(largest_modulus(values.begin(), values.end()), 1) << s << ' ' << damping;
    }
}

TEST(Rkc, TakesTheFewestStagesThatCoverALength)
{
  EXPECT_EQ(rkc_stages(0), 1);
  for (const unsigned s : {1, 2, 10, 999}) {
    EXPECT_EQ(rkc_stages(1.9333 * s * s), s);
    EXPECT_EQ(rkc_stages(1.9334 * s * s), s + 1);
  }
}

} // namespace
} // namespace mrock
