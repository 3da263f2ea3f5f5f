#pragma once

#include "formulas/compiled_formula.h"
#include "formulas/formula.h"
#include "mesh/mesh.h"

namespace mrock {

/// Points at which formulas are evaluated, such as the vertices or the centres of the cells. It
/// owns a copy of their coordinates, in a column for each axis, as CompiledFormula takes them. It
/// also words the message when a formula fails at one of them. No function is collective.
class PointSet {
public:
  /// The points point(0), ..., point(count - 1).
  template <int dim, typename PointOf>
  static PointSet of(std::size_t count, const PointOf &point)
  {
    PointSet result;
    result.columns_.assign(dim, std::vector<double>(count));
    for (std::size_t i = 0; i < count; ++i) {
      const Point<dim> x = point(i);
      for (int d = 0; d < dim; ++d)
        result.columns_[d][i] = x[d];
    }
    return result;
  }

  [[nodiscard]] std::size_t size() const { return columns_[0].size(); }
  [[nodiscard]] double coordinate(std::size_t i, unsigned d) const
  {
    return d < columns_.size() && i < size() ? columns_[d][i] : 0;
  }
  [[nodiscard]] PointSet subset(const std::vector<Index> &positions) const;

  /// "(0.5, 0.25)"
  [[nodiscard]] std::string text(std::size_t i, int digits = 10) const;

  /// The values of a formula at all points. `u` may be empty if it is not used. A set with no
  /// points gives a value for each u, if the formula needs no point. An Expression may be passed,
  /// and is then compiled for this call.
  [[nodiscard]] std::vector<double> values(const CompiledFormula &formula, double t = 0,
                                           Column u = {},
                                           std::span<const Column> species = {}) const;

  /// The value of an expression at point i.
  [[nodiscard]] double value(const Expression &expression, std::size_t i, double t, double u) const
  {
    return expression(std::array{coordinate(i, 0), coordinate(i, 1), coordinate(i, 2), t, u});
  }

  /// A message on the first point at which the formula is not finite, and stays so if u changes by
  /// the slack. Empty if there is none.
  [[nodiscard]] std::string find_fault(const Formula &formula, double t, Column u = {},
                                       double slack = 0) const;

  /// A message that an entry has a bad value at point i.
  [[nodiscard]] std::string fault(const Formula &formula, const std::string &problem, std::size_t i,
                                  double t, Column u) const;

private:
  std::vector<std::vector<double>> columns_;
};

/// The problem with a value that had to be positive, for PointSet::fault().
std::string not_positive(double value);

} // namespace mrock
