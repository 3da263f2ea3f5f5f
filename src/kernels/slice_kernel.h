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
template <typename Offset>
HWY_INLINE hn::Vec<Rows> gather(const double *base, const Offset *offsets)
{
  const Rows d;
  const hn::Rebind<std::int32_t, Rows> narrow;
  const hn::Rebind<std::int64_t, Rows> wide;
  const auto loaded = hn::LoadU(hn::Rebind<Offset, Rows>(), offsets);
  if constexpr (sizeof(Offset) == 2)
    return hn::GatherIndex(d, base, hn::PromoteTo(wide, hn::PromoteTo(narrow, loaded)));
  else
    return hn::GatherIndex(d, base, hn::PromoteTo(wide, loaded));
}

template <typename Offset, typename Update>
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
        force = hn::MulAdd(hn::LoadU(d, weights + k), hn::Sub(gather(base, offsets + k), u), force);
      hn::StoreU(update(d, slice + lane, u, force), d, update.next + slice + lane);
    }
}

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
