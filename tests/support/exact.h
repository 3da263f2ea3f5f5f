#pragma once

#include <cmath>
#include <numbers>

namespace mrock::test {

/// The rise at the offset (along, across) from a source that has moved at speed v since time t ago,
/// on a half space with k = c = 1 and unit power. It is Eagar and Tsai's integral.
inline double behind_gaussian(double along, double across, double v, double t, double sigma)
{
  using std::numbers::pi;
  constexpr int points = 2000;
  double sum = 0;
  for (int k = 0; k < points; ++k) {
    const double age = t * std::pow((k + 0.5) / points, 2); // which takes out the root
    const double variance = sigma * sigma + 2 * age;
    sum += std::exp(-(std::pow(along + v * age, 2) + across * across) / (2 * variance)) / variance;
  }
  return sum * std::sqrt(t / pi) / (pi * points);
}

} // namespace mrock::test
