#pragma once

#include "formulas/formula.h"
#include "mesh/mesh.h"

namespace mrock {

/// Points, with a column for each coordinate, as expressions take them.
class PointSet {
public:
  /// The points point(0), ..., point(count - 1).
  template <int dim, typename PointOf>
  static PointSet of(std::size_t count, const PointOf &point)
  {
    PointSet sites;
    sites.columns_.assign(dim, std::vector<double>(count));
    for (std::size_t i = 0; i < count; ++i) {
      const Point<dim> x = point(i);
      for (int d = 0; d < dim; ++d)
        sites.columns_[d][i] = x[d];
    }
    return sites;
  }

  [[nodiscard]] std::size_t size() const { return columns_[0].size(); }
  [[nodiscard]] PointSet subset(const std::vector<Index> &positions) const;

  /// "(0.5, 0.25)"
  [[nodiscard]] std::string text(std::size_t i) const;

  /// The values of an expression at all points. `u` may be empty if it is not used.
  [[nodiscard]] std::vector<double> values(const Expression &expression, double t = 0,
                                           Column u = {}) const;

  /// A message on the first point at which the formula is not finite. Empty if there is none.
  [[nodiscard]] std::string find_fault(const Formula &formula, double t, Column u = {}) const;

  /// A message that an entry has a bad value at point i.
  [[nodiscard]] std::string fault(const Formula &formula, const std::string &problem, std::size_t i,
                                  double t, Column u) const;

private:
  std::vector<std::vector<double>> columns_;
};

/// An expression that is evaluated at the same points again and again. Its parts that depend on the
/// point alone are evaluated once.
class CachedFormula {
public:
  CachedFormula(const Expression &expression, const PointSet &sites);

  void evaluate(double t, Column u, std::span<double> values) const;

  [[nodiscard]] bool jumps_in_u() const { return jumps_in_u_; }

  /// The derivative in u, by a difference that suits a solution of this size. It takes the other
  /// side where one leaves the domain or crosses a jump.
  void differentiate(double t, Column u, double size, std::span<double> slopes) const;

private:
  static constexpr std::size_t max_parts = 12; ///< beyond this, the coordinates are kept instead

  Expression expression_;
  bool jumps_in_u_;
  unsigned first_part_ = var::count; ///< as a variable
  std::vector<std::vector<double>> parts_;
};

/// The problem with a value that had to be positive, for PointSet::fault().
std::string not_positive(double value);

} // namespace mrock
