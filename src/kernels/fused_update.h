// Included once for each SIMD target; see sweep.cc.
#if defined(MROCK_FUSED_UPDATE_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MROCK_FUSED_UPDATE_H
#undef MROCK_FUSED_UPDATE_H
#else
#define MROCK_FUSED_UPDATE_H
#endif

#include "kernels/stencil.h"

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A dense term, in the unit and the precision of the weights.
template <typename Real>
struct ScaledTerm {
  const Real *values;
  Real factor;
};

/// The update of a Stage, for a vector of rows whose A u is still in a register. Kernels copy it,
/// so that the compiler knows that their stores leave it unchanged.
template <typename Number, typename Terms>
struct FusedUpdate {
  using Real = Number;

  const Real *operand; ///< of the stencil
  const Real *current;
  const Real *previous;
  Real *next;
  Real kappa;
  Real step;
  Terms terms; ///< of ScaledTerm

  HWY_INLINE void prefetch(std::size_t row) const
  {
    hwy::Prefetch(previous + row);
    for (const auto &term : terms)
      hwy::Prefetch(term.values + row);
  }

  /// The next values of the rows from `row` on, at which the operand is u.
  template <typename D, typename V>
  HWY_INLINE V operator()(D d, std::size_t row, V u, V force) const
  {
    for (const auto &term : terms)
      force = hn::MulAdd(hn::Set(d, term.factor), hn::LoadU(d, term.values + row), force);
    if (operand != current)
      u = hn::LoadU(d, current + row);
    const V change = hn::Sub(u, hn::LoadU(d, previous + row));
    return hn::MulAdd(hn::Set(d, step), force, hn::MulAdd(hn::Set(d, kappa), change, u));
  }
};

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
