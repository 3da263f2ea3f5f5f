#pragma once

#include <algorithm>
#include <cmath>

namespace mrock {

/// What a step may have missed of the integral of g, a part of the force that is given in time.
///
/// ROCK2's estimate compares the force at about 0.27 and 0.63 of the step, so it is blind to a jump
/// or a pulse elsewhere in it. This is the length of the step times the farthest that g strays from
/// its parabola. For a g that the step resolves, it is two orders below that estimate.
template <typename Function>
double unresolved_integral(double begin, double end, const Function &g)
{
  constexpr int samples = 16;
  const double first = g(begin);
  const double a = g((begin + end) / 2) - first;
  const double b = g(end) - first;
  double farthest = 0;
  for (int k = 1; k < samples; ++k) {
    const double c = 1.0 * k / samples;
    const double parabola = first + c * (4 * a - b + c * (2 * b - 4 * a));
    farthest = std::max(std::abs(g(std::lerp(begin, end, c)) - parabola), farthest);
  }
  return (end - begin) * farthest;
}

} // namespace mrock
