#include "space/domain/cached_formula.h"

namespace mrock {

CachedFormula::CachedFormula(const Expression &expression, const PointSet &points)
    : jumps_in_u_(expression.jumps_in(var::u, var::u))
{
  if (!expression.uses(var::first_species, var::last_species))
    first_part_ = var::count;
  Expression rest = expression;
  std::vector<Expression> parts = rest.extract_parts(var::x, var::z, first_part_);
  if (parts.size() > max_parts) {
    rest = expression;
    first_part_ = var::x;
    parts = {Expression::variable(0), Expression::variable(1), Expression::variable(2)};
  }
  rest_ = std::move(rest);
  for (const Expression &part : parts)
    parts_.push_back(points.values(part));
}

void CachedFormula::evaluate(double t, Column u, std::span<double> values,
                             std::span<const Column> species) const
{
  std::vector<Column> columns{{}, {}, {}, {&t, 1}, u};
  columns.insert(columns.end(), species.begin(), species.end());
  columns.resize(std::max(columns.size(), first_part_ + parts_.size()));
  std::copy(parts_.begin(), parts_.end(), columns.begin() + first_part_);
  rest_.evaluate(columns, values);
}

void CachedFormula::differentiate(double t, Column u, double size, std::span<double> slopes) const
{
  // The step is near the square root of the rounding. Where u is small, a share of the size of the
  // solution takes its place.
  constexpr double relative_step = 1e-7;
  constexpr double least_share_of_the_size = 1e-2;
  const double least_u = least_share_of_the_size * (size > 0 ? size : 1);
  std::vector<double> at_u(u.size());
  std::vector<double> shifted(u.size());
  std::vector<double> nearby(u.size());
  evaluate(t, u, at_u);
  std::fill(slopes.begin(), slopes.end(), HUGE_VAL);
  for (const double direction : {1, -1}) {
    for (std::size_t i = 0; i < u.size(); ++i)
      shifted[i] = u[i] + direction * relative_step * (std::abs(u[i]) + least_u);
    evaluate(t, shifted, nearby);
    for (std::size_t i = 0; i < u.size(); ++i)
      if (const double slope = (nearby[i] - at_u[i]) / (shifted[i] - u[i]);
          std::abs(slope) < std::abs(slopes[i]))
        slopes[i] = slope;
    if (!jumps_in_u_ &&
        std::all_of(slopes.begin(), slopes.end(), [](double s) { return std::isfinite(s); }))
      break;
  }

  if (size != 0)
    return;

  // A solution of zero has no size. The change that would cancel the term says what a small one is.
  constexpr double far_below_one = 1e-3; // which was assumed above
  double natural = HUGE_VAL;
  for (std::size_t i = 0; i < u.size(); ++i)
    if (const double change = std::abs(at_u[i] / slopes[i]); change > 0)
      natural = std::min(natural, change);
  if (natural < far_below_one)
    differentiate(t, u, natural, slopes);
}

} // namespace mrock
