#include "space/domain/cached_formula.h"

namespace mrock {

CachedFormula::CachedFormula(const Expression &expression, const PointSet &points)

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

} // namespace mrock
