#include "integrators/steppers/rkc2.h"

#include "integrators/steppers/step_work.h"

#include <numeric>

namespace mrock {
namespace {

/// The published damping, and one that widens the region of stability tenfold, for advection.
constexpr double usual_damping = 2.0 / 13;
constexpr double strong_damping = 2;

/// A polynomial and its first two derivatives at one point.
struct Derivatives {
  double value, first, second;
};

/// Of T_j at w0 = 1 + damping / s^2, for j from 0 to s.
std::vector<Derivatives> chebyshev_values(unsigned s, double damping)
{
  const double excess = damping / (1.0 * s * s);
  std::vector<Derivatives> t{{1, 0, 0}, {1 + excess, 1, 0}};
  Derivatives rise{excess, 1, 0}; // from the one before, which keeps the rounding small
  while (t.size() <= s) {
    const auto [value, first, second] = t.back();
    rise = {rise.value + 2 * excess * value, rise.first + 2 * excess * first + 2 * value,
            rise.second + 2 * excess * second + 4 * first};
    t.push_back({value + rise.value, first + rise.first, second + rise.second});
  }
  return t;
}

/// The two stages nearest to a third and to two thirds of the step.
std::array<std::size_t, 2> inner_stages(const Rkc2 &method)
{
  const std::size_t s = method.recurrence.stages.size();
  const auto nearest = [&](double c) {
    return static_cast<std::size_t>(std::round(s * std::sqrt(c)));
  };
  const std::size_t second = std::min(nearest(2.0 / 3), s - 1);
  return {std::min(nearest(1.0 / 3), second - 1), second};
}

/// For a system that is not linear. It leaves an increment as the result. A stage of its recurrence
/// knows no terms in y and f_0, so those go into a vector that stands in for the stage before.
void take_any_stages(const Rkc2 &method, StepWork &work)
{
  const std::span<const double> y = work.y;
  auto &[first_change, previous, current, next] = work.spare;
  first_change.assign(y.size(), 0.0); // tau f_0
  previous.assign(y.begin(), y.end());
  current = previous;
  next.resize(y.size());
  const std::vector<double> &scales = method.scales;
  const std::array kept = inner_stages(method);
  for (std::size_t j = 0; j < work.plan.s; ++j) {
    const auto [mu, kappa] = method.recurrence.stages[j];
    const double growth = scales[j + 1] / scales[j];
    const double of_current = growth * (1 + kappa) - 1;
    const double of_previous = j > 0 ? kappa * scales[j + 1] / scales[j - 1] : 0;
    const double of_first = j > 0 ? mu * (scales[j + 1] - growth) : 0;
    for (std::size_t i = 0; i < y.size(); ++i)
      next[i] = current[i] - (of_current * (current[i] - y[i]) -
                              of_previous * (previous[i] - y[i]) + of_first * first_change[i]);

    const double share = mu * (j > 0 ? growth : scales[1]);
    const double t = work.interval.at(method.fractions[j]);
    const Stage stage{.current = current,
                      .previous = next,
                      .next = next,
                      .kappa = 1,
                      .step = share * work.interval.length(),
                      .advance = work.interval.at(method.fractions[j + 1]) - t};
    work.take({.times = {t}, .stages = {stage}}, j);
    if (j == 0)
      for (std::size_t i = 0; i < y.size(); ++i)
        first_change[i] = (next[i] - y[i]) / share;
    previous.swap(current);
    current.swap(next);
    if (j + 1 == kept[0] || j + 1 == kept[1])
      std::transform(current.begin(), current.end(), y.begin(),
                     work.interpolant.increments[j + 1 == kept[0] ? 0 : 1].begin(), std::minus());
  }
  std::transform(current.begin(), current.end(), y.begin(), work.result.begin(), std::minus());
}

/// What the transient may explain of the estimate loses its weight, as far as that would shorten
/// the step. So it cannot lengthen it either.
void discount_transient(double weight, StepWork &work)
{
  constexpr double neutral_error = 0.5; // of the controller
  for (std::size_t i = 0; i < work.y.size(); ++i) {
    const double allowed = work.options.tolerance.allowed(i, work.y[i]);
    const double error = std::abs(work.error[i]);
    work.error[i] = std::max({error * (1 / weight), std::min(error, neutral_error * allowed),
                              error - weight * work.options.transient * allowed});
  }
}

} // namespace

// R_j(z) = 1 + b_j (T_j(w0 + w1 z) - T_j(w0)), with b_j = T_j'' / T_j'^2 and w1 = T_s' / T_s''.
Rkc2::Rkc2(unsigned s, bool is_damped)
{
  const auto t = chebyshev_values(s, is_damped ? strong_damping : usual_damping);
  const double w1 = t[s].first / t[s].second;
  for (unsigned j = 0; j <= s; ++j) {
    const auto &order_two = t[std::max(j, 2U)];
    const double b = order_two.second / (order_two.first * order_two.first);
    scales.push_back(b * t[j].value);
    fractions.push_back(b * t[j].first * w1);
    if (j > 0)
      recurrence.stages.push_back({.mu = (j == 1 ? 1 : 2) * w1 * t[j - 1].value / t[j].value,
                                   .kappa = j == 1 ? 0 : t[j - 2].value / t[j].value});
  }
  recurrence.stability_length = (1 + t[1].value) / w1;
}

const Scheme &Rkc2Scheme::damped() const
{
  static const Rkc2Scheme scheme(true);
  return scheme;
}

double Rkc2Scheme::stability_length(unsigned s) const
{
  return beta() * (1.0 * s * s - 1);
}

unsigned Rkc2Scheme::stages_for(double length) const
{
  return std::max(fewest_stages(),
                  static_cast<unsigned>(std::ceil(std::sqrt(length / beta() + 1))));
}

// The error of a step is 1/15 of tau^3 times the third derivative, and the cubic through the stages
// starts with 1/10 of that.
//
// The scheme's own estimate takes the forces at both ends, and so multiplies the stiff modes, and
// any rounding, by tau rho.
void Rkc2Scheme::take(StepWork &work) const
{
  const Rkc2 method(work.plan.s, is_damped_);
  work.weights = method.weights(work.interval.length());
  Interpolant &cubic = work.interpolant;
  std::vector<LinearStages::Result> kept;
  for (std::size_t k = 0; const std::size_t j : inner_stages(method)) {
    cubic.fractions[k] = method.fractions[j];
    cubic.increments[k].resize(work.y.size());
    kept.push_back({j - 1, method.scales[j], cubic.increments[k++]});
  }

  if (work.system.has_linear_stages())
    work.run_linear(method, std::move(kept));
  else
    take_any_stages(method, work);

  const double weight =
      work.options.is_fixed ? 1 : estimate_weight(work.options.tolerance.relative());
  cubic.leading_coefficients(weight * 2 / 3, work.result, work.error);
  for (std::size_t i = 0; i < work.y.size(); ++i)
    work.result[i] += work.y[i];
  if (work.options.transient > 0 && weight > 1)
    discount_transient(weight, work);
}

// The errors of all steps add up, and with this weight their sum follows the tolerance.
double Rkc2Scheme::estimate_weight(double tolerance) const
{
  return std::max(1.0, 11.5 * tolerance / std::pow(natural_change(tolerance), 3));
}

// A decay by this share a step ends with an error of (tau lambda)^2 / 15, which is then about rtol.
double Rkc2Scheme::natural_change(double tolerance) const
{
  return 4 * std::sqrt(tolerance);
}

double Rkc2Scheme::rounding(unsigned s) const
{
  constexpr double in_the_estimate = 100;
  return in_the_estimate * Scheme::rounding(s);
}

std::optional<double> Rkc2Scheme::single_precision_error(unsigned s) const
{
  return 2e-9 * std::max(s, 50U);
}

} // namespace mrock
