#include "discretization/point_set.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {

PointSet PointSet::subset(const std::vector<Index> &positions) const
{
  PointSet sites;
  for (const auto &column : columns_)
    gather(column, positions, sites.columns_.emplace_back());
  return sites;
}

std::string PointSet::text(std::size_t i) const
{
  std::vector<double> point;
  point.reserve(columns_.size());
  for (const auto &column : columns_)
    point.push_back(column[i]);
  return fmt::format("({:.10g})", fmt::join(point, ", "));
}

std::vector<double> PointSet::values(const Expression &expression, double t, Column u) const
{
  const double zero = 0;
  const Column z = columns_.size() > 2 ? Column(columns_[2]) : Column(&zero, 1);
  std::vector<double> result(size());
  expression.evaluate(std::array<Column, var::count>{columns_[0], columns_[1], z, {&t, 1}, u},
                      result);
  return result;
}

std::string PointSet::find_fault(const Formula &formula, double t, Column u) const
{
  const std::vector<double> all = values(formula.expression, t, u);
  const auto bad = std::find_if(all.begin(), all.end(), [](double v) { return !std::isfinite(v); });
  if (bad == all.end())
    return {};
  return fault(formula, std::isnan(*bad) ? "it is NaN" : "it is infinite", bad - all.begin(), t, u);
}

std::string PointSet::fault(const Formula &formula, const std::string &problem, std::size_t i,
                            double t, Column u) const
{
  std::string message = problem + " at the point " + text(i);
  if (formula.expression.uses(var::t))
    message += fmt::format(", t = {:.6g}", t);
  if (formula.expression.uses(var::u))
    message += fmt::format(", u = {:.6g}", u[i]);
  return formula.place.error(message).what();
}

CachedFormula::CachedFormula(const Expression &expression, const PointSet &sites)
    : expression_(expression), jumps_in_u_(expression.jumps_in(var::u, var::u))
{
  std::vector<Expression> parts = expression_.extract_parts(var::x, var::z, var::count);
  if (parts.size() > max_parts) {
    expression_ = expression;
    first_part_ = var::x;
    parts = {Expression::variable(0), Expression::variable(1), Expression::variable(2)};
  }
  for (const Expression &part : parts)
    parts_.push_back(sites.values(part));
}

void CachedFormula::evaluate(double t, Column u, std::span<double> values) const
{
  std::array<Column, var::count + max_parts> columns{Column{}, {}, {}, {&t, 1}, u};
  std::copy(parts_.begin(), parts_.end(), columns.begin() + first_part_);
  expression_.evaluate(columns, values);
}

void CachedFormula::differentiate(double t, Column u, double size, std::span<double> slopes) const
{
  std::vector<double> at_u(u.size());
  std::vector<double> shifted(u.size());
  std::vector<double> nearby(u.size());
  evaluate(t, u, at_u);
  std::fill(slopes.begin(), slopes.end(), HUGE_VAL);
  for (const double direction : {1, -1}) {
    for (std::size_t i = 0; i < u.size(); ++i)
      shifted[i] = u[i] + direction * 1e-6 * (std::abs(u[i]) + 1e-3 * (size > 0 ? size : 1));
    evaluate(t, shifted, nearby);
    for (std::size_t i = 0; i < u.size(); ++i)
      if (const double slope = (nearby[i] - at_u[i]) / (shifted[i] - u[i]);
          std::abs(slope) < std::abs(slopes[i]))
        slopes[i] = slope;
    if (!jumps_in_u_ &&
        std::all_of(slopes.begin(), slopes.end(), [](double s) { return std::isfinite(s); }))
      break;
  }

  // A solution of zero has no size. The change that would cancel the term says what a small one is.
  double natural = HUGE_VAL;
  for (std::size_t i = 0; size == 0 && i < u.size(); ++i)
    if (const double change = std::abs(at_u[i] / slopes[i]); change > 0)
      natural = std::min(natural, change);
  if (natural < 1e-3)
    differentiate(t, u, natural, slopes);
}

std::string not_positive(double value)
{
  return "it must be positive and finite, but is " +
         (std::isnan(value) ? "NaN" : fmt::format("{:.6g}", value));
}

} // namespace mrock
