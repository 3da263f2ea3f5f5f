#pragma once

#include <array>
#include <span>
#include <vector>

namespace mrock {

/// Two values from within a step, which with its ends give a cubic. One through the forces at the
/// ends would multiply what is left of the stiff modes by tau rho.
struct Interpolant {
  std::array<double, 2> fractions{};             ///< of the step
  std::array<std::vector<double>, 2> increments; ///< from its start

  /// The solution at the fraction c.
  [[nodiscard]] std::vector<double> at(double c, std::span<const double> start,
                                       std::span<const double> end) const
  {
    const auto [a, b] = fractions;
    const auto lagrange = [&](double own, double p, double q) {
      return c * (c - p) * (c - q) / (own * (own - p) * (own - q));
    };
    const std::array weights{lagrange(a, b, 1), lagrange(b, a, 1), lagrange(1, a, b)};
    std::vector<double> y(start.size());
    for (std::size_t i = 0; i < y.size(); ++i)
      y[i] = start[i] + (weights[0] * increments[0][i] + weights[1] * increments[1][i] +
                         weights[2] * (end[i] - start[i]));
    return y;
  }

  /// The coefficients of c^3, times a factor, if the whole step has this increment.
  void leading_coefficients(double factor, std::span<const double> whole,
                            std::span<double> result) const
  {
    const auto [a, b] = fractions;
    const std::array weights{factor / (a * (a - b) * (a - 1)), factor / (b * (b - a) * (b - 1)),
                             factor / ((1 - a) * (1 - b))};
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] =
          weights[0] * increments[0][i] + weights[1] * increments[1][i] + weights[2] * whole[i];
  }
};

} // namespace mrock
