#pragma once

#include "space/domain/point_set.h"

namespace mrock {

/// The point at which a force is evaluated, on the rows of this process.
struct ForcePoint {
  double t = 0;
  std::span<const double> u;              ///< of the term's own equation
  std::span<const double> all_components; ///< of the solution, one after the other
  std::span<const double> state = {};     ///< of the own equation
};

/// The values of a formula in the solution at some rows, which have these points.
inline std::vector<double> values_at_rows(const CompiledFormula &formula, const PointSet &points,
                                          std::span<const Index> rows, const ForcePoint &point)
{
  std::vector<double> u;
  gather(point.u, rows, u);
  std::vector<std::vector<double>> species(
      rows.empty() ? 0 : point.all_components.size() / point.u.size());
  for (std::size_t k = 0; k < species.size(); ++k)
    if (formula.expression().uses(var::first_species + k))
      gather(point.all_components.subspan(k * point.u.size(), point.u.size()), rows, species[k]);
  return rows.empty() ? u
                      : points.values(formula, point.t, u,
                                      std::vector<Column>(species.begin(), species.end()));
}

} // namespace mrock
