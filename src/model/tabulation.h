#pragma once

#include "base/range.h"
#include "formulas/expression.h"
#include "kernels/curve.h"

namespace mrock {

/// A material law g(u) and its integral, as curves that are right to about eight digits. They are
/// made for all u at once, so they do not depend on what a run has met.
struct TabulatedLaw {
  Curve integral;
  Curve values;

  /// Beyond this range, g is not finite, has fallen below its least value, or has more detail than
  /// a curve may hold. It is then taken as constant.
  Range valid = Range::everything();

  /// The law 1, with the integral u.
  TabulatedLaw() : values(integral.derivative()) {}

  /// The integral has the value `offset` at the reference, where g must be valid.
  TabulatedLaw(const Expression &g, double reference, double offset, double least);

  /// The least value in a finite range of u, as far as samples in each piece show it.
  [[nodiscard]] double least_in(const Range &u) const;
};

/// That of a formula in u alone.
inline double value_for(const Expression &g, double u)
{
  return g(std::array{0.0, 0.0, 0.0, 0.0, u});
}

} // namespace mrock
