#include "integrators/steppers/recurrence.h"
#include <numeric>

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

std::vector<double> Recurrence::weights() const
{
  std::vector<double> weights(stages.size());
  double carried = 1; // what a change of this stage's increment does to the result
  for (std::size_t j = stages.size(); j-- > 0; carried = 1 + stages[j].kappa * carried)
    weights[j] = stages[j].mu * carried;
  return weights;
}

std::vector<double> ScaledRecurrence::weights(double tau) const
{
  std::vector<double> weights = recurrence.weights();
  for (std::size_t j = 1; j < weights.size(); ++j)
    weights[j] *= tau * scales.back() / scales[j];
  weights[0] = tau - std::reduce(weights.begin() + 1, weights.end());
  return weights;
}

} // namespace mrock
