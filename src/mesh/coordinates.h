#pragma once

#include <array>
#include <cstddef>
#include <numbers>

namespace mrock {

/// In the last two, x is the radius, and a mesh stands for the solid that it sweeps.
enum class Coordinates { cartesian, axisymmetric, spherical };

/// Multiplies every integrand: the measure of what a point at x sweeps.
inline double swept_measure(Coordinates coordinates, double x)
{
  if (coordinates == Coordinates::cartesian)
    return 1;
  return 2 * std::numbers::pi * x * (coordinates == Coordinates::spherical ? 2 * x : 1);
}

/// The mean over a simplex of that factor times the shape function of each corner. The simplex has
/// the first n of these points.
template <typename Points>
std::array<double, 4> swept_shares(Coordinates coordinates, const Points &points, std::size_t n)
{
  double sum = 0;
  double squares = 0;
  for (std::size_t k = 0; k < n; ++k) {
    sum += points[k][0];
    squares += points[k][0] * points[k][0];
  }
  std::array<double, 4> shares{};
  for (std::size_t k = 0; k < n; ++k) {
    const double x = points[k][0];
    if (coordinates == Coordinates::cartesian)
      shares[k] = 1.0 / n;
    else if (coordinates == Coordinates::axisymmetric)
      shares[k] = 2 * std::numbers::pi * (sum + x) / (n * (n + 1));
    else
      shares[k] = 4 * std::numbers::pi * (sum * sum + squares + 2 * x * (sum + x)) /
                  (n * (n + 1) * (n + 2));
  }
  return shares;
}

/// The mean of that factor itself.
template <typename Points>
double swept_mean(Coordinates coordinates, const Points &points, std::size_t n)
{
  if (coordinates == Coordinates::cartesian)
    return 1;
  const std::array<double, 4> shares = swept_shares(coordinates, points, n);
  return shares[0] + shares[1] + shares[2] + shares[3];
}

} // namespace mrock
