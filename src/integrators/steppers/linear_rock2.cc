#include "integrators/steppers/linear_rock2.h"

#include "base/assertions.h"
#include "base/sums.h"
#include "integrators/steppers/step_work.h"

#include <cmath>
#include <map>
#include <mutex>
#include <numbers>

namespace mrock {

namespace {

/// Q = 2 R - 1 at all these points together, which is several times as fast as one by one.
std::vector<double> q_at(const Recurrence &r, const std::vector<double> &z)
{
  std::vector<double> values(z.size(), 2.0);
  std::vector<double> increments(z.size(), 0.0);
  for (const auto [mu, kappa] : r.stages)
    for (std::size_t i = 0; i < z.size(); ++i) {
      increments[i] = kappa * increments[i] + mu * z[i] * values[i];
      values[i] += increments[i];
    }
  for (double &value : values)
    value -= 1;
  return values;
}

/// By the secant method, from the changes of sign. The last root may lie just beyond -L.
std::vector<double> roots_of_q(const Recurrence &r)
{
  const std::size_t s = r.stages.size();
  const std::size_t intervals = 6 * s;
  const double length = r.stability_length * (1 + 4.0 / (s * s));
  std::vector<double> samples;
  for (std::size_t k = 0; k <= intervals; ++k)
    samples.push_back(-length * std::pow(std::sin(std::numbers::pi / 2 * k / intervals), 2));
  const std::vector<double> signs = q_at(r, samples);

  std::vector<double> roots;
  std::vector<double> earlier;
  for (std::size_t k = 0; k < intervals; ++k)
    if ((signs[k] > 0) != (signs[k + 1] > 0)) {
      earlier.push_back(samples[k]);
      roots.push_back(std::lerp(samples[k], samples[k + 1], signs[k] / (signs[k] - signs[k + 1])));
    }
  MROCK_ASSERT(roots.size() == s, "all roots of Q are real");

  constexpr double rounding = 1e-11;
  std::vector<double> earlier_values = q_at(r, earlier);
  for (int iteration = 0; iteration < 8; ++iteration) {
    const std::vector<double> values = q_at(r, roots);
    for (std::size_t i = 0; i < s; ++i)
      if (const double rise = values[i] - earlier_values[i]; std::abs(rise) > rounding) {
        const double step = values[i] * (roots[i] - earlier[i]) / rise;
        earlier[i] = std::exchange(roots[i], roots[i] - step);
        earlier_values[i] = values[i];
      }
  }
  return roots;
}

/// The polynomials that are orthogonal on these points, and one at zero, by Stieltjes's procedure.
Recurrence orthogonal_on(const std::vector<double> &z)
{
  const std::size_t s = z.size();
  std::vector<double> current(s, 1.0);
  std::vector<double> previous(s, 0.0);
  double previous_square = HUGE_VAL;
  double previous_mu = 1;
  Recurrence r;
  while (r.stages.size() < s) {
    const double square =
        interleaved_sum(s, [&](std::size_t i) { return current[i] * current[i]; });
    const double centre =
        interleaved_sum(s, [&](std::size_t i) { return z[i] * current[i] * current[i]; }) / square;
    const double lag = square / previous_square / previous_mu;
    const double mu = 1 / (-centre - lag);
    const double kappa = lag * mu;
    for (std::size_t i = 0; i < s; ++i)
      previous[i] = current[i] + kappa * (current[i] - previous[i]) + mu * z[i] * current[i];
    previous.swap(current);
    previous_square = square;
    previous_mu = mu;
    r.stages.push_back({mu, kappa});
  }
  return r;
}

} // namespace

// Data that are linear in t enter as they do in ROCK2, whatever the times of the stages, as long as
// each scale is that time over Q_j'(0). These times also suit the next power of t.
LinearRock2::LinearRock2(const Rock2 &method)
    : ScaledRecurrence{orthogonal_on(roots_of_q(method.recurrence)), {1}, {0}}
{
  double slope = 0;
  double rise = 0;
  for (const auto [mu, kappa] : recurrence.stages) {
    slope += rise = kappa * rise + mu;
    middle_ += slope < 1 || middle_ == 0 ? 1 : 0;
    fractions.push_back(std::min(std::sqrt(slope / 2), 1.0));
    scales.push_back(fractions.back() / slope);
  }
  const Recurrence part{{recurrence.stages.begin(), recurrence.stages.begin() + middle_}};
  const auto [first, second] = part.derivatives_at_zero();
  ratio_ = 1 / first;
  error_factor_ = 2 * (method.sigma2 - method.sigma1 * method.sigma1) / (1 - ratio_ * second);
}

const LinearRock2 &LinearRock2::of(const Rock2 &method)
{
  static std::mutex mutex;
  static std::map<const Rock2 *, LinearRock2> cache;
  const std::lock_guard lock(mutex);
  return cache.try_emplace(&method, method).first->second;
}

void LinearRock2::take(StepWork &work) const
{
  work.weights = weights(work.interval.length());
  work.run_linear(*this, {{middle_ - 1, ratio_, work.error}});
  for (std::size_t i = 0; i < work.error.size(); ++i)
    work.error[i] = error_factor_ * (work.result[i] - work.error[i]);
  work.add_origin();
}

} // namespace mrock
