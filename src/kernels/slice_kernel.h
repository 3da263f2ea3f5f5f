// Included once for each SIMD target; see sweep.cc.
#if defined(MROCK_SLICE_KERNEL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MROCK_SLICE_KERNEL_H
#undef MROCK_SLICE_KERNEL_H
#else
#define MROCK_SLICE_KERNEL_H
#endif

#include "kernels/fused_update.h"

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

/// The values at base[offsets[0]], base[offsets[1]], and so on.
template <Fetch fetch, typename D, typename Offset>
HWY_INLINE hn::Vec<D> neighbours(D d, const double *base, const Offset *offsets)
{
  if constexpr (fetch == Fetch::gather || HWY_HAVE_SCALABLE) {
    const auto loaded = hn::LoadU(hn::Rebind<Offset, D>(), offsets);
    const hn::Rebind<std::int64_t, D> wide;
    if constexpr (sizeof(Offset) == 2)
      return hn::GatherIndex(
          d, base, hn::PromoteTo(wide, hn::PromoteTo(hn::Rebind<std::int32_t, D>(), loaded)));
    else
      return hn::GatherIndex(d, base, hn::PromoteTo(wide, loaded));
  } else if constexpr (hn::MaxLanes(D()) == 1) {
    return hn::LoadU(d, base + offsets[0]);
  } else {
    const hn::Half<D> half;
    return Combine(d, neighbours<fetch>(half, base, offsets + hn::Lanes(half)),
                   neighbours<fetch>(half, base, offsets));
  }
}

template <Fetch fetch, typename Offset, typename Update>
HWY_INLINE void sweep_slices(const Stencil::Segment segment, const Offset *offsets,
                             const double *weights, const Update &update)
{
  const Rows d;
  const std::size_t entries = Stencil::slice_rows * segment.width;
  for (std::size_t slice = segment.first; slice < segment.first + segment.rows;
       slice += Stencil::slice_rows, offsets += entries, weights += entries)
    for (std::size_t lane = 0; lane < Stencil::slice_rows; lane += hn::Lanes(d)) {
      const double *base = update.current + slice;
      const auto u = hn::LoadU(d, base + lane);
      auto force = hn::Zero(d);
      for (std::size_t k = lane; k < entries; k += Stencil::slice_rows)
        force = hn::MulAdd(hn::LoadU(d, weights + k),
                           hn::Sub(neighbours<fetch>(d, base, offsets + k), u), force);
      hn::StoreU(update(d, slice + lane, u, force), d, update.next + slice + lane);
    }
}

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
