#include "integrators/steppers/rock2.h"

#include "integrators/steppers/linear_rock2.h"
#include "integrators/steppers/step_work.h"

#include <cmath>
#include <complex>
#include <map>
#include <mutex>
#include <numbers>
#include <stdexcept>

namespace mrock {
namespace {

/// [-length, -shift] maps to x in [-1, 1].
struct Span {
  double length;
  double shift = 0.065;
};

/// The largest |R| beyond its first minimum, so that every stiff mode decays.
constexpr double damping = 0.95;

/// The damped scheme is not optimised: it takes the length damped_beta s^2 and this shift, which
/// give it the width that tests/integrators/width_test.cc checks.
constexpr double damped_beta = 0.55;
constexpr double damped_shift = 2;

/// Up to here each length is searched for. Beyond, it is a s^2 + b to seven digits.
constexpr unsigned most_searched_stages = 64;

using Sigma = std::array<double, 2>;
using Complex = std::complex<double>;

/// Monic orthogonal polynomials: p_{j+1} = (x - a_j) p_j - b_j p_{j-1}.
struct MonicRecurrence {
  std::vector<Complex> a;
  std::vector<Complex> b;

  /// Multiplies the weight by x - root, at the price of the last coefficient (Christoffel's
  /// theorem). With r_j = p_{j+1} / p_j at the root,
  ///   a_j <- a_{j+1} + r_{j+1} - r_j,   b_j <- b_j r_j / r_{j-1}.
  void multiply_weight(Complex root)
  {
    Complex ratio = root - a[0];
    Complex inverse_previous_ratio = 0;
    for (std::size_t j = 0; j + 1 < a.size(); ++j) {
      const Complex inverse_ratio = std::conj(ratio) / std::norm(ratio);
      const Complex next_ratio = root - a[j + 1] - b[j + 1] * inverse_ratio;
      a[j] = a[j + 1] + next_ratio - ratio;
      b[j] *= ratio * inverse_previous_ratio;
      inverse_previous_ratio = inverse_ratio;
      ratio = next_ratio;
    }
    a.pop_back();
    b.pop_back();
  }
};

/// P_1, ..., P_degree, orthogonal for the weight w^2 / sqrt(1 - x^2), with P_j(0) = 1.
///
/// The weight is Chebyshev's times four linear factors, so this takes O(degree) operations, where
/// the Stieltjes procedure takes O(degree^2). An adaptive run asks for dozens of stage counts.
Recurrence orthogonal_part(unsigned degree, const Span &span, const Sigma &sigma)
{
  const auto [length, shift] = span;
  const double slope = 2 / (length - shift); // x = x0 + slope z
  const double x0 = 1 + slope * shift;
  const Complex root_of_w =
      x0 + slope * (std::sqrt(Complex(sigma[0] * sigma[0] - sigma[1])) - sigma[0]) / sigma[1];

  MonicRecurrence monic{std::vector<Complex>(degree + 4, 0.0),
                        std::vector<Complex>(degree + 4, 0.25)};
  monic.b[1] = 0.5;
  for (const Complex root : {root_of_w, std::conj(root_of_w), root_of_w, std::conj(root_of_w)})
    monic.multiply_weight(root);

  Recurrence p;
  p.stages.reserve(degree + 2);
  double inverse_ratio = 0; // p_{j-1} / p_j at x0
  for (unsigned j = 0; j < degree; ++j) {
    const double lag = monic.b[j].real() * inverse_ratio;
    inverse_ratio = 1 / (x0 - monic.a[j].real() - lag);
    p.stages.push_back({.mu = slope * inverse_ratio, .kappa = lag * inverse_ratio});
  }
  return p;
}

/// The sigma that gives w P the derivatives R'(0) = R''(0) = 1.
Sigma second_order_sigma(const Recurrence &p)
{
  const auto [first, second] = p.derivatives_at_zero();
  const double sigma1 = (1 - first) / 2;
  return {sigma1, (1 - second - 4 * sigma1 * first) / 2};
}

/// Newton's method for the sigma whose own orthogonal polynomial asks for that same sigma.
Sigma consistent_sigma(unsigned s, const Span &span, Sigma sigma)
{
  const auto residual = [&](const Sigma &trial) {
    const Sigma wanted = second_order_sigma(orthogonal_part(s - 2, span, trial));
    return Sigma{wanted[0] - trial[0], wanted[1] - trial[1]};
  };
  constexpr double h = 1e-4;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Sigma r = residual(sigma);
    if (std::hypot(r[0], r[1]) < 1e-9)
      break;
    const Sigma r1 = residual({sigma[0] + h, sigma[1]});
    const Sigma r2 = residual({sigma[0], sigma[1] + h});
    const Sigma d1{(r1[0] - r[0]) / h, (r1[1] - r[1]) / h};
    const Sigma d2{(r2[0] - r[0]) / h, (r2[1] - r[1]) / h};
    const double determinant = d1[0] * d2[1] - d2[0] * d1[1];
    sigma[0] -= (r[0] * d2[1] - d2[0] * r[1]) / determinant;
    sigma[1] -= (d1[0] * r[1] - r[0] * d1[1]) / determinant;
  }
  return sigma;
}

/// The second-order method for a given L.
///
/// ROCK2's two finishing stages fit the three-term form, because tau sigma1 f(k_{s-2}) is
/// k_{s-1} - k_{s-2}. With g = 1 - sigma2 / sigma1^2,
///   k_s = k_{s-1} + g (k_{s-1} - k_{s-2}) + tau (sigma2 / sigma1) f(k_{s-1}),
/// and the error estimate k_s^* - k_s is g / (1 - g) times the second difference of the stages.
Rock2 method_of_length(unsigned s, const Span &span, const Sigma &guess)
{
  Recurrence r = orthogonal_part(s - 2, span, consistent_sigma(s, span, guess));
  const auto [sigma1, sigma2] = second_order_sigma(r); // exact, whatever Newton's method left
  const double g = 1 - sigma2 / (sigma1 * sigma1);
  r.stages.push_back({.mu = sigma1, .kappa = 0});
  r.stages.push_back({.mu = sigma2 / sigma1, .kappa = g});
  r.stability_length = span.length;
  return {sigma1, sigma2, std::move(r), g / (1 - g)};
}

/// The largest |R| from its first minimum to -L. R is close to a cosine of s theta, where
/// z = -L sin^2(theta / 2), and its amplitude settles within a few periods of the origin. So the
/// first peaks and the end of the interval are enough.
double largest_peak(const Recurrence &r)
{
  constexpr std::size_t samples_per_peak = 8;
  constexpr std::size_t peaks = 6;
  const double spacing = std::numbers::pi / static_cast<double>(samples_per_peak * r.stages.size());
  const auto height = [&](double theta) {
    return std::abs(r.amplification(-r.stability_length * std::pow(std::sin(theta / 2), 2)));
  };

  double largest = height(std::numbers::pi);
  std::array<double, 3> window{0, 1, 1};
  for (std::size_t k = 1; k <= samples_per_peak * std::min(peaks, r.stages.size()); ++k) {
    window = {window[1], window[2], height(static_cast<double>(k) * spacing)};
    if (window[1] <= window[0] || window[1] < window[2])
      continue;
    double theta = static_cast<double>(k - 1) * spacing;
    for (const double h : {spacing, spacing / 30}) { // move to the top of a parabola, twice
      const double left = height(theta - h);
      const double right = height(theta + h);
      theta += h * (left - right) / (2 * (left - 2 * height(theta) + right));
    }
    largest = std::max(largest, height(theta));
  }
  return largest;
}

/// The secant method for the L at which the largest peak equals the damping.
Rock2 compute_rock2(unsigned s)
{
  double length = 0.806 * s * s - 1.1; // a first guess, like the sigma below
  double change = -0.002 * length;
  Rock2 method = method_of_length(s, {length}, {0.37, 0.3});
  double excess = largest_peak(method.recurrence) - damping;
  for (int iteration = 0; iteration < 30; ++iteration) {
    if (!(std::abs(excess) > 1e-7))
      break;
    length += change;
    method = method_of_length(s, {length}, {method.sigma1, method.sigma2});
    const double previous_excess = std::exchange(excess, largest_peak(method.recurrence) - damping);
    change *= excess / (previous_excess - excess);
  }
  if (!(std::abs(excess) < 1e-4))
    throw std::runtime_error("ROCK2's coefficients did not converge for s = " + std::to_string(s));
  return method;
}

const Rock2 &cached_rock2(unsigned s, bool is_damped)
{
  if (s < rock2_min_stages)
    throw std::invalid_argument("ROCK2 needs at least 3 stages");
  static std::recursive_mutex mutex;
  static std::map<std::pair<unsigned, bool>, Rock2> cache;
  const std::lock_guard lock(mutex);
  if (const auto found = cache.find({s, is_damped}); found != cache.end())
    return found->second;
  Rock2 method;
  if (is_damped)
    method = method_of_length(s, {damped_beta * s * s, damped_shift}, {0.33, 0.24});
  else if (s <= most_searched_stages)
    method = compute_rock2(s);
  else
    method =
        method_of_length(s, {rock2_length(s)},
                         {rock2(most_searched_stages).sigma1, rock2(most_searched_stages).sigma2});
  return cache[{s, is_damped}] = std::move(method);
}

class DampedRock2Scheme final : public Rock2Scheme {
public:
  [[nodiscard]] double stability_width() const override { return 1.7; }
  [[nodiscard]] double stability_length(unsigned s) const override { return damped_beta * s * s; }
  [[nodiscard]] unsigned stages_for(double length) const override
  {
    return std::max(fewest_stages(),
                    static_cast<unsigned>(std::ceil(std::sqrt(length / damped_beta))));
  }

  /// It serves advection, which has no linear stages.
  [[nodiscard]] std::optional<double> single_precision_error(unsigned /*s*/) const override
  {
    return std::nullopt;
  }

private:
  [[nodiscard]] const Rock2 &method(unsigned s) const override { return damped_rock2(s); }
};

} // namespace

const Rock2 &rock2(unsigned s)
{
  return cached_rock2(s, false);
}

const Rock2 &damped_rock2(unsigned s)
{
  return cached_rock2(s, true);
}

const Scheme &Rock2Scheme::damped() const
{
  static const DampedRock2Scheme scheme;
  return scheme;
}

double rock2_length(unsigned s)
{
  thread_local std::array<double, most_searched_stages + 1> searched{}; // each step asks many times
  if (s <= most_searched_stages)
    return searched[s] > 0 ? searched[s] : searched[s] = rock2(s).recurrence.stability_length;
  constexpr unsigned half = most_searched_stages / 2;
  const std::array known{rock2_length(half), rock2_length(2 * half)};
  return std::lerp(known[0], known[1], (1.0 * s * s - half * half) / (3 * half * half));
}

unsigned rock2_stages(double length)
{
  constexpr double beta_bound = 0.8063; // L / s^2 stays below this for every s
  auto s =
      std::max(rock2_min_stages, static_cast<unsigned>(std::ceil(std::sqrt(length / beta_bound))));
  while (rock2_length(s) < length)
    ++s;
  return s;
}

void Rock2Scheme::take(StepWork &work) const
{
  const Rock2 &own = method(work.plan.s);
  if (work.options.in_single_precision)
    return LinearRock2::of(own).take(work);
  work.run(own.recurrence);
  const std::span<const double> k1 = work.runner.last_but_one();
  const std::span<const double> k2 = work.runner.last_but_two();
  for (std::size_t i = 0; i < work.error.size(); ++i)
    work.error[i] = own.error_factor * ((work.result[i] - k1[i]) - (k1[i] - k2[i]));
  work.add_origin();
}

// The estimate is 0.14 (tau lambda)^2 y, and the controller holds it at 0.64 of 1.5 rtol y.
double Rock2Scheme::natural_change(double tolerance) const
{
  return 2.6 * std::sqrt(tolerance);
}

// The finishing stages multiply the rounding of all the others by sigma2 (tau rho)^2.
double Rock2Scheme::rounding(unsigned s) const
{
  constexpr double measured_factor = 6;
  return measured_factor * Scheme::rounding(s) * stability_length(s);
}

std::optional<double> Rock2Scheme::single_precision_error(unsigned s) const
{
  return 4e-9 * std::max(s, 50U);
}

} // namespace mrock
