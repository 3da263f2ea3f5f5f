#include "integrators/numerics/spectral_radius.h"

#include "integrators/numerics/norms.h"

#include <utility>

namespace mrock {
namespace {

/// The spectral radius of a symmetric tridiagonal matrix, by bisection on Sturm's count. LAPACK
/// would do, but the integrators depend on the standard library alone.
double tridiagonal_radius(const std::vector<double> &diagonal, const std::vector<double> &beside)
{
  const auto eigenvalues_below = [&](double x) {
    std::size_t count = 0;
    double pivot = 1;
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      pivot = diagonal[i] - x - (i > 0 ? beside[i - 1] * (beside[i - 1] / pivot) : 0);
      count += pivot < 0 ? 1 : 0;
    }
    return count;
  };
  double low = 0;
  double high = 0;
  for (std::size_t i = 0; i < diagonal.size(); ++i)
    high = std::max(high, std::abs(diagonal[i]) + 2 * beside[i]);
  high *= 2;
  for (int halving = 0; halving < 60; ++halving) { // more than a double has bits
    const double x = (low + high) / 2;
    (eigenvalues_below(x) == diagonal.size() && eigenvalues_below(-x) == 0 ? high : low) = x;
  }
  return high;
}

/// How far to move from y, so that a difference stands out from the rounding of both y and f(y).
double difference_step(double y_norm, double force_norm, double radius)
{
  const double known_scale = std::max(y_norm, radius > 0 ? force_norm / radius : 0);
  const double scale = known_scale > 0 ? known_scale : (force_norm > 0 ? force_norm : 1);
  constexpr double root_of_rounding = 1.5e-8;
  return std::max(root_of_rounding * scale, 1e-290); // and no subnormal number
}

} // namespace

double rough_value(std::uint64_t index)
{
  std::uint64_t bits = index + 1;
  for (int round = 0; round < 3; ++round) {
    bits *= 0x9e3779b97f4a7c15; // 2^64 over the golden ratio
    bits ^= bits >> 29;
  }
  return std::ldexp(static_cast<double>(bits >> 11), -52) - 1;
}

double lanczos_radius(const ReductionRole &system, std::span<const double> weights,
                      const VectorMap &map, std::vector<double> start, unsigned iterations,
                      double enough, const VectorMap &first)
{
  const std::size_t n = start.size();
  const auto dot = [&](const std::vector<double> &a, const std::vector<double> &b) {
    return system.sum(interleaved_sum(n, [&](std::size_t i) { return weights[i] * a[i] * b[i]; }));
  };
  std::vector<double> v = std::move(start);
  std::vector<double> previous(n, 0.0);
  std::vector<double> image(n);
  std::vector<double> after_first(first ? n : 0);
  const std::vector<double> &argument = first ? after_first : v;
  const auto length = [&] {
    if (first)
      first(v, after_first);
    return std::sqrt(dot(v, argument));
  };
  std::vector<double> diagonal;
  std::vector<double> beside;

  double norm = length();
  while (norm > 0 && diagonal.size() < iterations) {
    for (auto *vector : {&v, &after_first})
      for (double &value : *vector)
        value *= 1 / norm;
    map(argument, image);
    const double alpha = dot(argument, image);
    for (std::size_t i = 0; i < n; ++i)
      previous[i] = image[i] - alpha * v[i] - norm * previous[i];
    v.swap(previous);
    norm = length();
    diagonal.push_back(alpha);
    beside.push_back(norm);
    if (norm <= 1e-10 * std::abs(alpha)) // the Krylov space is invariant
      break;
    if (tridiagonal_radius(diagonal, beside) >= enough)
      break;
  }
  return std::isnan(norm) ? norm : tridiagonal_radius(diagonal, beside);
}

// After this many steps, Lanczos' method is within the safety factor for all but a few in 10^5
// starting vectors, on a million rows (Kuczynski and Wozniakowski, 1992).
double safe_lanczos_radius(const ReductionRole &system, std::span<const double> weights,
                           const VectorMap &map, std::vector<double> start, double bound)
{
  constexpr unsigned steps = 40;
  constexpr double safety = 1.05;
  return safety * lanczos_radius(system, weights, map, std::move(start), steps, bound / safety);
}

/// A direction that has converged has lost the other modes, one of which may have become the
/// stiffest. So each estimate mixes a little of all of them back in.
void PowerIteration::stir_direction(const ReductionRole &system, std::size_t size)
{
  direction_.resize(size, 0.0);
  const double length = two_norm(system, direction_);
  const double kept = length > 0 && std::isfinite(length) ? 1 / length : 0;
  const double added = 0.1 / std::sqrt(system.sum(static_cast<double>(size)));
  for (std::size_t i = 0; i < size; ++i)
    direction_[i] = (kept > 0 ? kept * direction_[i] : 0) + added * rough_value(i);
}

double PowerIteration::estimate(const ReductionRole &system, const VectorMap &force,
                                std::span<const double> y, unsigned min_iterations)
{
  const unsigned max_iterations = std::max(50U, min_iterations);
  std::vector<double> at_y(y.size());
  std::vector<double> nearby(y.size());
  std::vector<double> direction(y.size());
  force(y, at_y);
  const double y_norm = two_norm(system, y);
  const double force_norm = two_norm(system, at_y);
  if (std::isinf(y_norm + force_norm))
    return std::numeric_limits<double>::quiet_NaN();
  stir_direction(system, y.size());

  double length = two_norm(system, direction_);
  double largest_late = 0; // complex eigenvalues make the estimate swing for ever
  for (unsigned iteration = 1; iteration <= max_iterations; ++iteration) {
    const double h = difference_step(y_norm, force_norm, radius_);

    // Step to the other side if this one leaves the domain, as sqrt(y) does at y = 0.
    direction.swap(direction_);
    double difference = std::numeric_limits<double>::infinity();
    for (int side = 0; side < 2; ++side) {
      for (std::size_t i = 0; i < y.size(); ++i) {
        const double offset = h * (direction[i] * (1 / length));
        nearby[i] = y[i] + (side == 0 ? offset : std::copysign(offset, y[i]));
      }
      force(nearby, direction_);
      for (std::size_t i = 0; i < y.size(); ++i)
        direction_[i] -= at_y[i];
      difference = two_norm(system, direction_);
      if (!std::isinf(difference))
        break;
    }
    if (std::isinf(difference))
      return std::numeric_limits<double>::quiet_NaN();

    length = difference;
    const double previous = std::exchange(radius_, length / h);
    if (length < std::numeric_limits<double>::min())
      return 0;
    if (iteration >= min_iterations && std::abs(radius_ - previous) <= 0.01 * radius_)
      return std::max(radius_, previous);
    if (2 * iteration > max_iterations)
      largest_late = std::max(largest_late, radius_);
  }
  return largest_late;
}

} // namespace mrock
