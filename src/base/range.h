#pragma once

#include <algorithm>
#include <cmath>

namespace mrock {

/// The numbers from `low` to `high`. An operation on ranges gives a range that holds all its
/// results.
///
/// Boost.Interval is not used. It switches the rounding mode, which bounds that only steer a search
/// do not need, and it takes zero times infinity for an error, where here that must be zero.
struct Range {
  double low = 0;
  double high = 0;

  Range(double value = 0) : low(value), high(value) {}
  Range(double low, double high) : low(low), high(high) {}

  static Range everything() { return {-HUGE_VAL, HUGE_VAL}; }
  static Range nothing() { return {HUGE_VAL, -HUGE_VAL}; }
  static Range between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double centre() const { return low + (high - low) / 2; }
  [[nodiscard]] bool is_point() const { return low == high; }
  [[nodiscard]] bool contains(double x) const { return low <= x && x <= high; }

  /// The largest and the least absolute value.
  [[nodiscard]] double magnitude() const { return std::max(-low, high); }
  [[nodiscard]] double least_magnitude() const { return std::max({low, -high, 0.0}); }

  /// Grows to hold the other too.
  void include(const Range &other)
  {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }

  /// Each of its numbers, moved to the nearest in `limits`.
  [[nodiscard]] Range clamped(const Range &limits) const
  {
    return {std::clamp(low, limits.low, limits.high), std::clamp(high, limits.low, limits.high)};
  }

  bool operator==(const Range &) const = default;

  friend Range operator+(const Range &a, const Range &b)
  {
    return {a.low + b.low, a.high + b.high};
  }
  friend Range operator-(const Range &a, const Range &b)
  {
    return {a.low - b.high, a.high - b.low};
  }

  [[gnu::always_inline]] friend Range operator*(const Range &a, const Range &b)
  {
    const auto times = [](double x, double y) { // in which zero outweighs infinity
      const double product = x * y;
      if (std::isnan(product)) [[unlikely]]
        return x == 0 || y == 0 ? 0 : product;
      return product;
    };
    Range product = between(times(a.low, b.low), times(a.high, b.high));
    product.include(between(times(a.low, b.high), times(a.high, b.low)));
    return product;
  }

  friend Range inverse(const Range &a)
  {
    if (a.low < 0 && a.high > 0)
      return everything();
    return {a.high == 0 ? -HUGE_VAL : 1 / a.high, a.low == 0 ? HUGE_VAL : 1 / a.low};
  }

  friend Range absolute(const Range &a) { return {a.least_magnitude(), a.magnitude()}; }
  friend Range square(const Range &a) { return absolute(a) * absolute(a); }
};

} // namespace mrock
