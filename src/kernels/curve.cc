#include "kernels/curve.h"

#include "base/assertions.h"

#include <algorithm>
#include <cmath>

namespace mrock {

double Curve::Piece::operator()(double x) const
{
  const double s = scale * (x - origin);
  double value = coefficients[degree];
  for (int k = degree - 1; k >= 0; --k)
    value = value * s + coefficients[k];
  return value;
}

// Horner's scheme at x leaves the coefficients of the divided difference.
double Curve::Piece::rise(double x, double dx) const
{
  const double s = scale * (x - origin);
  const double ds = scale * dx;
  double value = coefficients[degree];
  double slope = value;
  for (int k = degree - 1; k > 0; --k) {
    value = value * s + coefficients[k];
    slope = slope * (s + ds) + value;
  }
  return slope * ds;
}

Curve::Piece Curve::Piece::derivative() const
{
  Piece slope{low, origin, scale};
  for (int k = 1; k <= degree; ++k)
    slope.coefficients[k - 1] = k * scale * coefficients[k];
  return slope;
}

// Newton's divided differences, multiplied out.
void Curve::Piece::interpolate(std::span<const double> s, std::span<const double> values)
{
  const std::size_t n = s.size();
  MROCK_ASSERT(n == values.size() && n <= coefficients.size(), "the degree allows these values");
  std::array<double, degree + 1> differences{};
  std::copy(values.begin(), values.end(), differences.begin());
  for (std::size_t order = 1; order < n; ++order)
    for (std::size_t i = n - 1; i >= order; --i)
      differences[i] = (differences[i] - differences[i - 1]) / (s[i] - s[i - order]);
  coefficients = {};
  for (std::size_t i = n; i-- > 0;) {
    for (int k = degree; k > 0; --k)
      coefficients[k] = coefficients[k - 1] - s[i] * coefficients[k];
    coefficients[0] = differences[i] - s[i] * coefficients[0];
  }
}

Curve::Curve() : Curve(std::vector{Piece{.low = -HUGE_VAL, .coefficients = {0, 1}}}) {}

Curve::Curve(std::vector<Piece> pieces) : pieces_(std::move(pieces))
{
  for (const Piece &piece : pieces_)
    lows_.push_back(piece.low);
  MROCK_ASSERT(!lows_.empty() && lows_[0] == -HUGE_VAL &&
                   std::is_sorted(lows_.begin(), lows_.end()),
               "the pieces cover the axis in order");
}

// Without branches, which the processor could not predict.
std::size_t Curve::find(double x) const
{
  std::size_t first = 0;
  for (std::size_t count = lows_.size(); count > 1; count -= count / 2)
    first += lows_[first + count / 2] <= x ? count / 2 : 0;
  return first;
}

double Curve::rise(double x, double dx) const
{
  double sum = 0;
  for (std::size_t k = find(x);; k = dx > 0 ? k + 1 : k - 1) {
    const double end = dx > 0 ? (k + 1 < lows_.size() ? lows_[k + 1] : HUGE_VAL) : lows_[k];
    if (!(std::abs(dx) > std::abs(end - x)))
      return sum + pieces_[k].rise(x, dx);
    sum += pieces_[k].rise(x, end - x);
    dx -= end - x;
    x = end;
  }
}

Curve Curve::derivative() const
{
  std::vector<Piece> slopes = pieces_;
  for (Piece &piece : slopes)
    piece = piece.derivative();
  return Curve(std::move(slopes));
}

} // namespace mrock
