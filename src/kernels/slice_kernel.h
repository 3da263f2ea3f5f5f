// Included once for each SIMD target; see sweep.cc.
#if defined(MROCK_SLICE_KERNEL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MROCK_SLICE_KERNEL_H
#undef MROCK_SLICE_KERNEL_H
#else
#define MROCK_SLICE_KERNEL_H
#endif

#include "kernels/fused_update.h"

#include <bit>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

/// The values at base[offsets[0]], base[offsets[1]], and so on.
template <typename D, typename Offset>
HWY_INLINE hn::Vec<D> gather(D d, const hn::TFromD<D> *base, const Offset *offsets)
{
  const auto narrow = [&] {
    const auto loaded = hn::LoadU(hn::Rebind<Offset, D>(), offsets);
    if constexpr (sizeof(Offset) == 2)
      return hn::PromoteTo(hn::Rebind<std::int32_t, D>(), loaded);
    else
      return loaded;
  };
  if constexpr (sizeof(*base) == 4)
    return hn::GatherIndex(d, base, narrow());
  else
    return hn::GatherIndex(d, base, hn::PromoteTo(hn::Rebind<std::int64_t, D>(), narrow()));
}

/// The values that gather() gives, by a scalar load for each.
template <typename D, typename Offset>
HWY_INLINE hn::Vec<D> load_each(D d, const hn::TFromD<D> *base, const Offset *offsets)
{
  constexpr std::size_t lanes = hn::MaxLanes(D());
  if constexpr (lanes <= 2 || HWY_HAVE_SCALABLE) {
    HWY_ALIGN std::array<hn::TFromD<D>, lanes> values{};
    for (std::size_t lane = 0; lane < hn::Lanes(d); ++lane)
      values[lane] = base[offsets[lane]];
    return hn::Load(d, values.data());
  } else if constexpr (lanes == 4 && sizeof(Offset) == 2 &&
                       std::endian::native == std::endian::little) {
    // The count of loads limits the speed, so one of them brings four offsets.
    std::int64_t word = 0;
    std::memcpy(&word, offsets, sizeof(word));
    const std::array<std::ptrdiff_t, 4> unpacked{static_cast<Offset>(word),
                                                 static_cast<std::int32_t>(word) >> 16,
                                                 static_cast<Offset>(word >> 32), word >> 48};
    return load_each(d, base, unpacked.data());
  } else if constexpr (lanes == 4 && sizeof(*base) == 4) {
    // Highway would go through memory for this. The compiler inserts each load into its lane.
    using Four [[gnu::vector_size(16)]] = float;
    const Four values{base[offsets[0]], base[offsets[1]], base[offsets[2]], base[offsets[3]]};
    return hn::LoadU(d, std::bit_cast<std::array<float, 4>>(values).data());
  } else {
    const hn::Half<D> half;
    return Combine(d, load_each(half, base, offsets + lanes / 2), load_each(half, base, offsets));
  }
}

/// Scattered loads keep the processor from running far enough ahead by itself, so slices that come
/// from memory are `prefetched`. The distances cover its latency.
template <Fetch fetch, bool prefetched, typename Offset, typename Update>
HWY_INLINE void sweep_slices(const Stencil::Segment segment, const Offset *offsets,
                             const typename Update::Real *weights, const Update &update)
{
  constexpr std::size_t entries_ahead = 768;
  constexpr std::size_t rows_ahead = 128;
  const hn::CappedTag<typename Update::Real, Stencil::slice_rows> d;
  const std::size_t entries = Stencil::slice_rows * segment.width;
  for (std::size_t slice = segment.first; slice < segment.first + segment.rows;
       slice += Stencil::slice_rows, offsets += entries, weights += entries) {
    const auto *base = update.operand + slice;
    if constexpr (prefetched) {
      hwy::Prefetch(base + (segment.highest - segment.first) + 8 * rows_ahead);
      update.prefetch(slice + rows_ahead);
      for (std::size_t k = 0; k < entries; k += 64 / sizeof(Offset))
        hwy::Prefetch(offsets + k + entries_ahead);
    }
    for (std::size_t lane = 0; lane < Stencil::slice_rows; lane += hn::Lanes(d)) {
      const auto u = hn::LoadU(d, base + lane);
      auto force = hn::Zero(d);
      for (std::size_t k = lane; k < entries; k += Stencil::slice_rows) {
        if constexpr (prefetched)
          hwy::Prefetch(weights + k + entries_ahead);
        const auto others =
            fetch == Fetch::gather ? gather(d, base, offsets + k) : load_each(d, base, offsets + k);
        force = hn::MulAdd(hn::LoadU(d, weights + k), hn::Sub(others, u), force);
      }
      hn::StoreU(update(d, slice + lane, u, force), d, update.next + slice + lane);
    }
  }
}

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
