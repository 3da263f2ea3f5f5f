// y1 follows cos t at the fast rate 1e6, and y2' = y1 - y2 is slow. From (1, 1/2) the solution is
// y1 = cos t and y2 = (cos t + sin t) / 2.

#include <mrock/integrators.h>

#include <cmath>
#include <iostream>

int main()
{
  const auto fast = [](double t, std::span<const double> y, std::span<double> force) {
    force[0] = -1e6 * (y[0] - std::cos(t)) - std::sin(t);
    force[1] = 0;
  };
  const auto slow = [](double /*t*/, std::span<const double> y, std::span<double> force) {
    force[0] = 0;
    force[1] = y[0] - y[1];
  };
  mrock::OdeSystem system(2, fast, slow);
  mrock::Integrator integrator(system, {.end_time = 2, .relative_tolerance = 1e-3}, {1, 0.5});
  integrator.run();

  const double error = integrator.state()[1] - (std::cos(2) + std::sin(2)) / 2;
  std::cout << "error " << error << " after " << integrator.statistics().slow_evaluations
            << " slow evaluations\n";
  return std::abs(error) < 1e-3 ? 0 : 1;
}
