#include "space/domain/point_set.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {

PointSet PointSet::subset(const std::vector<Index> &positions) const
{
  PointSet result;
  for (const auto &column : columns_)
    gather(column, positions, result.columns_.emplace_back());
  return result;
}

std::string PointSet::text(std::size_t i, int digits) const
{
  std::vector<double> point;
  point.reserve(columns_.size());
  for (const auto &column : columns_)
    point.push_back(column[i]);
  return fmt::format("({:.{}g})", fmt::join(point, ", "), digits);
}

std::vector<double> PointSet::values(const CompiledFormula &formula, double t, Column u,
                                     std::span<const Column> species) const
{
  const double zero = 0;
  const auto column = [&](std::size_t d) {
    return d < columns_.size() ? Column(columns_[d]) : Column(&zero, 1);
  };
  std::vector<double> result(std::max(size(), u.size()));
  std::vector<Column> columns{column(0), column(1), column(2), {&t, 1}, u};
  columns.insert(columns.end(), species.begin(), species.end());
  formula.evaluate(columns, result);
  return result;
}

std::string PointSet::find_fault(const Formula &formula, double t, Column u, double slack) const
{
  const std::vector<double> all = values(formula.expression, t, u);
  const auto is_finite_at = [&](std::size_t i, double shift) {
    return slack > 0 && std::isfinite(value(formula.expression, i, t, u[i] + shift));
  };
  for (std::size_t i = 0; i < size(); ++i)
    if (!std::isfinite(all[i]) && !is_finite_at(i, slack) && !is_finite_at(i, -slack))
      return fault(formula, std::isnan(all[i]) ? "it is NaN" : "it is infinite", i, t, u);
  return {};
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

std::string not_positive(double value)
{
  return "it must be positive and finite, but is " +
         (std::isnan(value) ? "NaN" : fmt::format("{:.6g}", value));
}

} // namespace mrock
