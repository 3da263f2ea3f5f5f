#include "integrators/recurrence.h"

namespace mrock {

double Recurrence::amplification(double z) const
{
  double value = 1;
  double increment = 0;
  for (const auto [mu, kappa] : stages) {
    increment = kappa * increment + mu * z * value;
    value += increment;
  }
  return value;
}

std::array<double, 2> Recurrence::derivatives_at_zero() const
{
  std::array<double, 2> derivative{};
  std::array<double, 2> increment{};
  for (const auto [mu, kappa] : stages) {
    increment = {kappa * increment[0] + mu, kappa * increment[1] + 2 * mu * derivative[0]};
    derivative = {derivative[0] + increment[0], derivative[1] + increment[1]};
  }
  return derivative;
}

} // namespace mrock
