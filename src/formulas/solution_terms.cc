#include "formulas/solution_terms.h"

#include <limits>

namespace mrock {
Expression continued(const Expression &formula, unsigned first)
{
  return formula.rewritten([&](std::string_view operation, std::vector<Expression> &arguments) {
    const auto keep_within = [&](double low, double high) {
      if (!arguments[0].uses(first, std::numeric_limits<unsigned>::max()))
        return;
      arguments[0] = Expression::apply("max", std::move(arguments[0]), low);
      if (std::isfinite(high))
        arguments[0] = Expression::apply("min", std::move(arguments[0]), high);
    };
    const auto is_fraction = [](const Expression &p) {
      return p.is_constant() && p() > 0 && p() != std::floor(p());
    };
    if (operation == "sqrt" || (operation == "pow" && is_fraction(arguments[1])))
      keep_within(0, HUGE_VAL);
    else if (operation == "ln" || operation.starts_with("log"))
      keep_within(std::numeric_limits<double>::min(), HUGE_VAL);
    else if (operation == "asin" || operation == "acos")
      keep_within(-1, 1);
  });
}

std::vector<double> break_points(Encloser &formula, VariableBox box)
{
  constexpr double largest_bending = 0.1;   // of the values on the piece
  constexpr double negligible_share = 1e-6; // of the largest value, so that a tail needs no pieces
  constexpr double narrowest_share = 1e-13; // of |u|: some hundred reals
  constexpr double share_without_bounds = 1.0 / 64; // the stride where no piece is smooth
  constexpr std::size_t most_points = 1000;         // ends the search on a law that oscillates

  const Range all = box[var::u];
  const double narrowest = narrowest_share * all.magnitude();
  const double largest = formula.along_u(box).value.magnitude();
  const double negligible = std::isfinite(largest) ? negligible_share * largest : 0;
  const auto is_smooth = [&](double from, double to) {
    box[var::u] = {from, to};
    const Enclosure piece = formula.along_u(box);
    const double size = piece.value.magnitude();
    return std::isfinite(size) &&
           (piece.bending(0) <= largest_bending * size || size <= negligible);
  };

  // Each piece is as long as it can be. A jump gets a very narrow one to itself.
  std::vector<double> points;
  bool was_stuck = false;
  double from = all.low;
  while (from < all.high && !is_smooth(from, all.high) && points.size() < most_points) {
    Range end{from, all.high};
    while (end.width() > narrowest)
      (is_smooth(from, end.centre()) ? end.low : end.high) = end.centre();
    const bool is_stuck = end.low <= from + narrowest;
    if (is_stuck)
      end = from + (was_stuck ? share_without_bounds * all.width() : 2 * narrowest);
    was_stuck = is_stuck;
    points.push_back(from = end.low);
  }
  return points;
}

Enclosure crossed_between(double first, double last)
{
  const double hair = 1e-6 * std::abs(last - first) + 1e-13 * std::abs(first);
  if (!(std::abs(last - first) > 2 * hair))
    return first;
  const double inwards = std::copysign(hair, last - first);
  return Enclosure::along(0, first + inwards, last - inwards);
}

double unseen_force(const Enclosure &force)
{
  const Range &slope = force.slopes[0];
  const bool is_steady = std::isfinite(slope.width()) && slope.width() <= slope.magnitude() / 2;
  return is_steady ? 0 : std::min(force.bending(0), force.value.width());
}

} // namespace mrock
