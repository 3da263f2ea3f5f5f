#include "physics/materials/heat_law.h"

#include <numbers>

namespace mrock {
namespace {

/// Appends the pieces of the inverse for a range of u, in which the law is smooth.
void add_inverse(const HeatLaw &law, const Range &u, int halvings,
                 std::vector<Curve::Piece> &pieces)
{
  const Range y(law.heat(u.low, 1), law.heat(u.high, 0));
  if (!(y.low < y.high))
    return;
  const bool starts_low = std::abs(u.low) <= std::abs(u.high); // a piece may be very long
  const auto [first, last] = starts_low ? std::pair(u.low, u.high) : std::pair(u.high, u.low);
  const auto heat = [&](double at) { return law.heat(at, at == u.low ? 1 : 0); };
  Curve::Piece piece{y.low, heat(first), 1 / (heat(last) - heat(first)), {first, last - first}};

  const double tolerance =
      1e-10 * u.width() +
      1e-14 * (std::abs(first) + std::abs(piece.origin) * u.width() / y.width());
  const auto fits = [&] {
    return std::ranges::all_of(std::array{0.02, 0.11, 0.29, 0.5, 0.71, 0.89, 0.98}, [&](double c) {
      const double at = std::lerp(u.low, u.high, c);
      return std::abs(piece(heat(at)) - at) <= tolerance;
    });
  };
  if (halvings > 0 && !fits()) {
    std::array<double, Curve::degree + 1> s{};
    std::array<double, Curve::degree + 1> values{};
    for (int k = 0; k <= Curve::degree; ++k) {
      values[k] = std::lerp(first, last, (1 - std::cos(std::numbers::pi * k / Curve::degree)) / 2);
      s[k] = piece.scale * (heat(values[k]) - piece.origin);
    }
    piece.interpolate(s, values);
    if (!fits()) {
      add_inverse(law, {u.low, u.centre()}, halvings - 1, pieces);
      add_inverse(law, {u.centre(), u.high}, halvings - 1, pieces);
      return;
    }
  }
  pieces.push_back(piece);
}

} // namespace

double HeatLaw::heat(double u, double melted) const
{
  double sum = 0;
  for (const auto &[capacity, share] : sensible)
    sum += share * capacity->integral(u);
  for (const auto &[melting, size] : latent)
    sum += size * melted_share(melting, u, melted);
  return sum;
}

double HeatLaw::sensible_capacity(double u) const
{
  double sum = 0;
  for (const auto &[capacity, share] : sensible)
    sum += share * capacity->values(u);
  return sum;
}

double HeatLaw::capacity(double u) const
{
  double sum = sensible_capacity(u);
  for (const auto &[melting, size] : latent)
    sum += melting.contains(u) ? size / melting.width() : 0;
  return sum;
}

double HeatLaw::solution(double y) const
{
  Range bracket = Range::everything();
  double u = y;
  for (const auto &[melting, size] : latent) {
    if (y < heat(melting.low, 0)) {
      bracket.high = std::min(bracket.high, melting.low);
    } else if (y > heat(melting.high, 1)) {
      bracket.low = std::max(bracket.low, melting.high);
      u -= size;
    } else if (melting.is_point() && !std::isnan(y)) {
      return melting.low;
    } else {
      bracket = melting.clamped(bracket);
    }
  }
  u = std::clamp(
      u, std::nextafter(bracket.low, HUGE_VAL),
      std::max(std::nextafter(bracket.low, HUGE_VAL), std::nextafter(bracket.high, -HUGE_VAL)));
  for (int iteration = 0; iteration < 200 && std::isfinite(y); ++iteration) {
    const double excess = heat(u) - y;
    (excess > 0 ? bracket.high : bracket.low) = u;
    const double next = u - excess / capacity(u);
    if (std::abs(excess) <= 4e-15 * std::abs(y) || bracket.width() <= 4e-16 * std::abs(u) ||
        next == u)
      return u;
    u = bracket.low < next && next < bracket.high ? next : bracket.centre();
  }
  return std::isfinite(y) ? u : y;
}

Curve HeatLaw::inverse() const
{
  std::vector<double> knots{0};
  for (const auto &[capacity, share] : sensible)
    for (const Curve::Piece &piece : capacity->integral.pieces().subspan(1))
      knots.push_back(piece.low);
  for (const auto &[melting, size] : latent)
    knots.insert(knots.end(), {melting.low, melting.high});
  std::sort(knots.begin(), knots.end());
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());

  const auto line = [&](double low, double u, double melted, double beyond) {
    const double slope = 1 / sensible_capacity(std::nextafter(u, beyond));
    return Curve::Piece{low, heat(u, melted), 1, {u, slope}};
  };
  std::vector pieces{line(-HUGE_VAL, knots.front(), 0, -HUGE_VAL)};
  for (std::size_t k = 0; k < knots.size(); ++k) {
    if (const double solid = heat(knots[k], 0); solid < heat(knots[k], 1))
      pieces.push_back({solid, solid, 1, {knots[k]}});
    if (k + 1 < knots.size())
      add_inverse(*this, {knots[k], knots[k + 1]}, 12, pieces);
  }
  pieces.push_back(line(heat(knots.back(), 1), knots.back(), 1, HUGE_VAL));
  for (std::size_t p = 1; p < pieces.size(); ++p) // whatever the rounding
    pieces[p].low = std::max(pieces[p].low, pieces[p - 1].low);
  return Curve(std::move(pieces));
}

double HeatLaw::rise(double y, double u, double dy) const
{
  const double rough = solution(y + dy) - u;
  if (rough == 0)
    return dy / capacity(u);
  double heat = 0;
  for (const auto &[capacity, share] : sensible)
    heat += share * capacity->integral.rise(u, rough);
  for (const auto &[melting, size] : latent)
    if (melting.contains(u) || melting.contains(u + rough) ||
        (u < melting.low) != (u + rough < melting.low))
      return rough;
  return dy * (rough / heat);
}

double HeatLaw::liquid_fraction(double y, double u) const
{
  const double solid = heat(u, 0);
  const double jump = heat(u, 1) - solid;
  const double melted = jump > 0 ? std::clamp((y - solid) / jump, 0.0, 1.0) : 0;
  double taken_up = 0;
  double all = 0;
  for (const auto &[melting, size] : latent) {
    taken_up += size * melted_share(melting, u, melted);
    all += size;
  }
  return all > 0 ? taken_up / all : 0;
}

} // namespace mrock
