#pragma once

#include "base/limits.h"
#include "space/domain/point_set.h"

namespace mrock {

/// An expression that is evaluated at the same points again and again. Its parts that depend on the
/// point alone are evaluated once.
class CachedFormula {
public:
  CachedFormula(const Expression &expression, const PointSet &points);

  void evaluate(double t, Column u, std::span<double> values,
                std::span<const Column> species = {}) const;

  /// The derivative in u, by a difference that suits a solution of this size. It takes the other
  /// side where one leaves the domain or crosses a jump.
  void differentiate(double t, Column u, double size, std::span<double> slopes) const;

private:
  static constexpr std::size_t max_parts = 12; ///< beyond this, the coordinates are kept instead

  Expression expression_;
  bool jumps_in_u_;
  unsigned first_part_ = var::count + limits::species; ///< as a variable
  std::vector<std::vector<double>> parts_;
};

} // namespace mrock
