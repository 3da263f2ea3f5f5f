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

/// As many rows as a vector holds, but no more than a slice has.
using Rows = hn::CappedTag<double, Stencil::slice_rows>;

/// The update of a Stage, for a vector of rows whose A u is still in a register. Kernels copy it,
/// so that the compiler knows that their stores leave it unchanged.
template <typename Terms>
struct FusedUpdate {
  const double *current;
  const double *previous;
  double *next;
  double kappa;
  double step;
  Terms terms;

  FusedUpdate(const Stage &stage, Terms terms)
      : current(stage.current.data()), previous(stage.previous.data()), next(stage.next.data()),
        kappa(stage.kappa), step(stage.step), terms(terms)
  {}

  HWY_INLINE void prefetch(std::size_t row) const
  {
    hwy::Prefetch(previous + row);
    for (const DenseTerm &term : terms)
      hwy::Prefetch(term.values + row);
  }

  /// The next values of the rows from `row` on, whose current ones are u.
  template <typename D, typename V>
  HWY_INLINE V operator()(D d, std::size_t row, V u, V force) const
  {
    for (const DenseTerm &term : terms)
      force = hn::MulAdd(hn::Set(d, term.factor), hn::LoadU(d, term.values + row), force);
    const V change = hn::Sub(u, hn::LoadU(d, previous + row));
    return hn::MulAdd(hn::Set(d, step), force, hn::MulAdd(hn::Set(d, kappa), change, u));
  }
};

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
