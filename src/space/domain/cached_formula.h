#pragma once

#include "base/limits.h"
#include "space/domain/point_set.h"

namespace mrock {

/// An expression that is evaluated at the same points again and again. Its parts that depend on the
/// point alone are evaluated once, by the constructor, and the rest is compiled with those as new
/// variables. It keeps no reference to the points. One thread at a time may use it.
class CachedFormula {
public:
  CachedFormula(const Expression &expression, const PointSet &points);

  void evaluate(double t, Column u, std::span<double> values,
                std::span<const Column> species = {}) const;

private:
  /// Each part takes a number for each point. Beyond this many, the coordinates are kept instead.
  static constexpr std::size_t max_parts = 12;

  CompiledFormula rest_;

  unsigned first_part_ = var::count + limits::species; ///< the variable that stands for parts_[0]
  std::vector<std::vector<double>> parts_;
};

} // namespace mrock
