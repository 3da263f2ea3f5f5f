#include "formulas/signal.h"

#include <limits>
#include <queue>

namespace mrock {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

} // namespace

Signal::Signal(Expression formula, const Range &run)
    : formula_(std::move(formula)), integral_(integral_over(run))
{
  constexpr double least_relative_range = 1e-7; // a constant may vary by rounding
  const Range values = extreme_values(formula_, {0, 0, 0, run});
  range_ = std::max({values.width(), least_relative_range * values.magnitude(), 0.0});
}

Enclosure Signal::enclose(const Range &times)
{
  return formula_.over({0, 0, 0, times});
}

double Signal::integral_over(const Range &run)
{
  constexpr double accuracy = 0.3; // the integral only sets a scale
  constexpr double largest_finite =
      1e300; // for an infinite bound, so that longer pieces come first
  std::priority_queue<SearchPiece<std::pair<Range, double>>> pieces; // each with its integral
  const auto add = [&](const Range &times) {
    const Enclosure signal = enclose(times);
    const double integral =
        std::isfinite(signal.centre) ? std::abs(signal.centre) * times.width() : 0;
    pieces.push(
        {std::min(signal.value.width(), largest_finite) * times.width(), {times, integral}});
    return integral;
  };
  double estimate = add(run);
  for (std::size_t k = 1; k < most_halvings(formula_) / 4; ++k) {
    const auto [hidden, top] = pieces.top();
    if (hidden * pieces.size() <= accuracy * estimate)
      break;
    pieces.pop();
    const Range &times = top.first;
    if (times.width() > 1e-40 * run.width() && times.width() > 8 * epsilon * times.magnitude())
      estimate += add({times.low, times.centre()}) + add({times.centre(), times.high});
    estimate -= top.second;
    if (pieces.empty())
      break;
  }
  double integral = 0; // anew, as the running sum has had large terms
  for (; !pieces.empty(); pieces.pop())
    integral += pieces.top().place.second;
  return integral;
}

Finding Signal::check(const Range &step, double share)
{
  const double length = step.width();
  const std::array times{step.low, step.centre(), step.high};
  std::array<double, 3> values{};
  Range seen = Range::nothing();
  for (int k = 0; k < 3; ++k)
    seen.include(values[k] = enclose(times[k]).centre);
  if (!std::isfinite(values[0] + values[1] + values[2]) ||
      !(times[0] < times[1] && times[1] < times[2]))
    return Finding::resolved; // the step will show what is wrong
  const double slope = (values[1] - values[0]) / (times[1] - times[0]);
  const double curvature = ((values[2] - values[0]) / length - slope) / (times[2] - times[1]);

  // A deviation must be small against the range, and so must its integral against the whole one.
  // But one whose integral is far below that passes, so that a short step can cross a jump.
  constexpr double harmless = 1e-6;
  const double by_integral = share * std::max(integral_ / length, seen.least_magnitude());
  const double rounding =
      16 * epsilon * (seen.magnitude() + seen.width() * step.magnitude() / length);
  const double allowed =
      std::clamp(share * std::max(range_, seen.width()), harmless * by_integral, by_integral) +
      rounding;

  std::priority_queue<SearchPiece<Range>> pieces;
  const auto deviates_in = [&](const Range &part) {
    const Enclosure signal = enclose(part);
    const double t = part.centre();
    const double parabola = values[0] + (t - times[0]) * (slope + (t - times[1]) * curvature);
    const Range tangent =
        (slope + curvature * ((part - times[0]) + (part - times[1]))) * (part.width() / 2);
    const double deviation = std::abs(signal.centre - parabola);
    // What hides within so small a bound on the slope is as wide as the part, and shows at some
    // centre.
    constexpr double trust_in_centres = 30;
    const double by_slope =
        (signal.slopes[var::t] - tangent).magnitude() / (part == step ? 1 : trust_in_centres);
    const double bound =
        std::min(deviation + by_slope, (signal.value - parabola).magnitude() + tangent.magnitude());
    if (bound > allowed && part.width() > 4 * epsilon * part.magnitude())
      pieces.push(
          {bound + bound * (length / part.width()) * epsilon, part}); // ties go to the shorter
    return deviation > allowed;
  };
  deviates_in(step);
  for (std::size_t k = 0; !pieces.empty(); ++k) {
    if (k > most_halvings(formula_))
      return Finding::unknown;
    const Range part = pieces.top().place;
    pieces.pop();
    if (deviates_in({part.low, part.centre()}) || deviates_in({part.centre(), part.high}))
      return Finding::unresolved;
  }
  return Finding::resolved;
}

} // namespace mrock
