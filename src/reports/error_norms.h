#pragma once

#include "formulas/expression.h"
#include "space/domain/domain.h"
#include "space/domain/sided_field.h"

namespace mrock {

/// The norms of u_h - u. That of H^1 includes that of L^2, and the maximum is over the vertices at
/// which u does not jump.
struct ErrorNorms {
  double l2 = 0;
  double h1 = 0;
  double max = 0;
};

/// Integrates with deal.II's elements. `u` has the owned values. All processes must call this.
ErrorNorms error_norms(const Domain &domain, const SidedField &u, std::span<const Index> phases,
                       const Expression &exact, double t);

} // namespace mrock
