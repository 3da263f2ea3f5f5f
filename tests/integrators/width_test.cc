#include "integrators/steppers/rkc2.h"
#include "integrators/steppers/rock2.h"

#include <gtest/gtest.h>

#include <complex>

namespace mrock::test {
namespace {

std::complex<double> amplification(const Recurrence &recurrence, std::complex<double> z)
{
  std::complex<double> previous = 1;
  std::complex<double> current = 1;
  for (const auto &[mu, kappa] : recurrence.stages)
    previous = std::exchange(current, current + kappa * (current - previous) + mu * z * current);
  return current;
}

/// The largest |R| on the ellipse that central differences fill at the scheme's limits.
template <typename Polynomial>
double largest_on_the_ellipse(const Scheme &scheme, unsigned s, const Polynomial &r)
{
  const double length = scheme.stability_length(s);
  double largest = 0;
  for (unsigned k = 1; k <= 20 * s; ++k) {
    const double x = length * std::pow(std::sin(1.5707 * k / (20 * s)), 2);
    largest = std::max(
        largest, std::abs(r({-x, std::sqrt(scheme.stability_width() * x * (1 - x / length))})));
  }
  return largest;
}

TEST(Scheme, IsStableOverItsWidthWithAndWithoutDamping)
{
  const Rock2Scheme rock;
  const Rkc2Scheme rkc;
  for (const unsigned s : {3, 4, 5, 7, 12, 40, 150})
    for (const bool is_damped : {false, true}) {
      const Recurrence &own = (is_damped ? damped_rock2(s) : rock2(s)).recurrence;
      EXPECT_NEAR(own.derivatives_at_zero()[1], 1, 1e-10);
      EXPECT_LE(
          largest_on_the_ellipse(is_damped ? rock.damped() : rock, s,
                                 [&](std::complex<double> z) { return amplification(own, z); }),
          1)
          << s;
      const Rkc2 method(s + 1, is_damped);
      EXPECT_LE(largest_on_the_ellipse(is_damped ? rkc.damped() : rkc, s + 1,
                                       [&](std::complex<double> z) {
                                         return 1.0 +
                                                method.scales.back() *
                                                    (amplification(method.recurrence, z) - 1.0);
                                       }),
                1)
          << s;
    }
}

} // namespace
} // namespace mrock::test
