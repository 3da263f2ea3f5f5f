#include "model/tabulation.h"

#include "formulas/enclosure.h"
#include "formulas/switch_times.h"

#include <numbers>

namespace mrock {
namespace {

/// The curves reach far beyond any value of u in any units. Where the law is simple that costs few
/// pieces, since each may be many times as long as the one before.
constexpr double farthest_argument = 1e40;

/// Jumps and kinks are searched for up to here. Beyond, the fitting meets them as any other detail.
constexpr double farthest_knot = 1e9;

/// In each direction, beside two for each knot. It ends the march on a law such as 2 + sin(u).
constexpr std::size_t most_pieces = 4000;

/// Fits the pieces of the integral of g. It goes from the reference in one direction, and makes
/// each piece as long as it can be. Call pieces() once, and then end() for how far it has come.
class March {
public:
  March(Encloser &g, double least, double start, double offset)
      : g_(g), least_(least), end_(start), integral_(offset),
        slope_(value_for(g.expression(), start))
  {}

  /// The goals are the knots on the way, and the end. The last piece is a line for all beyond.
  std::vector<Curve::Piece> pieces(const std::vector<double> &goals)
  {
    std::vector<Curve::Piece> all;
    double length = std::copysign(1.0, goals.back());
    for (auto goal = goals.begin(); goal != goals.end();) {
      if (all.size() > most_pieces + 2 * goals.size() || !advance(*goal, length, all))
        break;
      goal += end_ == *goal ? 1 : 0;
    }
    all.push_back({length > 0 ? end_ : -HUGE_VAL, end_, 1, {integral_, slope_}});
    return all;
  }

  [[nodiscard]] double end() const { return end_; }

private:
  /// A piece of some thousand reals, or a fixed length near zero, is taken as a constant.
  [[nodiscard]] double shortest() const { return 1e-12 * std::max(std::abs(end_), 1e-9); }

  /// Adds one piece towards the goal, starting from a guess of its length. False if none fits.
  bool advance(double goal, double &length, std::vector<Curve::Piece> &all)
  {
    const auto reach = [&] {
      return std::abs(length) < std::abs(goal - end_) ? end_ + length : goal;
    };
    std::optional<Curve::Piece> piece = fit(reach());
    double to = reach();
    while (piece && to != goal) { // twice as long, while that fits
      length *= 2;
      const std::optional<Curve::Piece> longer = fit(reach());
      if (!longer)
        break;
      piece = longer;
      to = reach();
    }
    while (!piece) { // half as long, until that fits
      if (std::abs(to - end_) <= shortest())
        return false;
      length = (to - end_) / 2;
      to = reach();
      piece = fit(to);
    }

    Curve::Piece &integral = all.emplace_back(*piece);
    integral.coefficients[0] = integral_;
    for (int k = 1; k <= Curve::degree; ++k)
      integral.coefficients[k] = piece->coefficients[k - 1] * (to - end_) / k;
    integral_ = integral(end_ = to);
    slope_ = std::max((*piece)(to), least_);
    return true;
  }

  /// A polynomial for g from the end so far, if one will do.
  std::optional<Curve::Piece> fit(double to)
  {
    constexpr int nodes = Curve::degree;
    constexpr double tolerance = 1e-8; // relative: the eight digits that TabulatedLaw promises
    constexpr double tiny = 1e-100; // values below count as zero, and above its inverse as infinite
    constexpr double largest_ratio = 16; // so that rounding leaves small values their digits
    const auto g = [&](double s) { return value_for(g_.expression(), std::lerp(end_, to, s)); };
    std::array<double, nodes> s{};
    std::array<double, nodes> values{};
    Range met = Range::nothing();
    for (int k = 0; k < nodes; ++k) {
      values[k] = g(s[k] = (1 - std::cos(std::numbers::pi * (k + 0.5) / nodes)) / 2);
      if (!(values[k] >= least_ && values[k] < 1 / tiny))
        return std::nullopt;
      met.include(values[k]);
    }
    Curve::Piece piece{std::min(end_, to), end_, 1 / (to - end_), {met.centre()}};
    if (std::abs(to - end_) <= shortest()) // it holds a jump or a root
      return piece;

    // Bounds show a peak between the samples. They leave out a jump at either end.
    const double margin = std::copysign(shortest() / 4 + 1e-15 * std::abs(to), to - end_);
    const Enclosure bounds = g_.along_u({0, 0, 0, 0, Range::between(end_ + margin, to - margin)});
    if (met.high > largest_ratio * met.low + tiny || bounds.roughness() > met.high / 4 + tiny)
      return std::nullopt;
    piece.interpolate(s, values);
    for (const double c : {1e-3, 0.05, 0.2, 0.39, 0.61, 0.8, 0.95, 1 - 1e-3})
      if (!(std::abs(piece(std::lerp(end_, to, c)) - g(c)) <=
            tolerance * met.low + 1e-15 * std::abs(to * piece.scale) * met.width() + tiny))
        return std::nullopt;
    return piece;
  }

  Encloser &g_;
  double least_;
  double end_, integral_, slope_; ///< of the latest piece
};

} // namespace

TabulatedLaw::TabulatedLaw(const Expression &g, double reference, double offset, double least)
{
  std::vector<double> knots = switch_times(g, var::u, -farthest_knot, farthest_knot);
  knots.insert(knots.begin(), -farthest_argument - 2 * std::abs(reference));
  knots.push_back(-knots.front());
  const auto [below, above] = std::equal_range(knots.begin(), knots.end(), reference);

  Encloser encloser(g);
  March down(encloser, least, reference, offset);
  March up(encloser, least, reference, offset);
  std::vector<Curve::Piece> pieces = down.pieces({std::reverse_iterator(below), knots.rend()});
  std::reverse(pieces.begin(), pieces.end());
  for (const Curve::Piece &piece : up.pieces({above, knots.end()}))
    pieces.push_back(piece);
  integral = Curve(std::move(pieces));
  values = integral.derivative();
  valid = {down.end(), up.end()};
}

double TabulatedLaw::least_in(const Range &u) const
{
  const std::span<const Curve::Piece> pieces = values.pieces();
  double least = HUGE_VAL;
  for (std::size_t p = values.find(u.low), last = values.find(u.high); p <= last; ++p)
    for (const double c : {0.0, 0.25, 0.5, 0.75, 1.0})
      least = std::min(least, pieces[p](std::lerp(std::max(u.low, pieces[p].low),
                                                  p < last ? pieces[p + 1].low : u.high, c)));
  return least;
}

} // namespace mrock
