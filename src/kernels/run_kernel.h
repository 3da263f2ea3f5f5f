// Included once for each SIMD target; see sweep.cc.
#if defined(MROCK_RUN_KERNEL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MROCK_RUN_KERNEL_H
#undef MROCK_RUN_KERNEL_H
#else
#define MROCK_RUN_KERNEL_H
#endif

#include "kernels/fused_update.h"

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

/// The stencil of a run, and the stage that is taken with it.
template <typename Offsets, typename Weights, typename Update>
struct RunKernel {
  using Real = typename Update::Real;

  Offsets offsets;
  Weights weights;
  Update update;

  template <typename D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> next_values(D d, std::size_t row) const
  {
    const Real *centre = update.operand + row;
    const auto u = hn::LoadU(d, centre);
    auto force = hn::Zero(d);
    for (std::size_t k = 0; k < offsets.size(); ++k)
      force =
          hn::MulAdd(hn::Set(d, weights[k]), hn::Sub(hn::LoadU(d, centre + offsets[k]), u), force);
    return update(d, row, u, force);
  }

  HWY_INLINE void sweep(std::size_t first, std::size_t rows) const
  {
    const hn::CappedTag<Real, 64 / sizeof(Real)> line;
    const hn::CappedTag<Real, Stencil::slice_rows> shortest;
    const hn::CappedTag<Real, 1> single;
    if (rows >= hn::Lanes(line))
      return sweep(line, first, rows);
    if constexpr (hn::MaxLanes(shortest) < hn::MaxLanes(line))
      if (rows >= hn::Lanes(shortest))
        return sweep(shortest, first, rows);
    for (std::size_t row = first; row < first + rows; ++row)
      hn::StoreU(next_values(single, row), single, update.next + row);
  }

  template <typename D>
  HWY_INLINE void sweep(D d, std::size_t first, std::size_t rows) const
  {
    // The loop keeps to whole cache lines. The first and the last vector overlap it, and it may
    // overwrite `previous`, so those two are computed before it and stored after it.
    const std::size_t last = first + rows - hn::Lanes(d);
    const auto at_start = next_values(d, first);
    const auto at_end = next_values(d, last);
    const std::size_t lane =
        reinterpret_cast<std::uintptr_t>(update.next + first) / sizeof(Real) % hn::Lanes(d);
    for (std::size_t row = first + hn::Lanes(d) - lane; row < last; row += hn::Lanes(d))
      hn::Store(next_values(d, row), d, update.next + row);
    hn::StoreU(at_start, d, update.next + first);
    hn::StoreU(at_end, d, update.next + last);
  }
};

/// With the width known, the stencil stays in registers.
template <std::size_t width, typename Update>
HWY_INLINE void sweep_run_of_width(const Stencil::Segment &run, const std::int32_t *offsets,
                                   const typename Update::Real *weights, const Update &update)
{
  RunKernel<std::array<std::ptrdiff_t, width>, std::array<typename Update::Real, width>, Update>
      kernel{{}, {}, update};
  for (std::size_t k = 0; k < width; ++k) {
    kernel.offsets[k] = offsets[k];
    kernel.weights[k] = weights[k];
  }
  kernel.sweep(run.first, run.rows);
}

template <typename Update>
HWY_INLINE void sweep_run(const Stencil::Segment &run, const std::int32_t *offsets,
                          const typename Update::Real *weights, const Update &update)
{
  if (run.width == 4) // the grid in two dimensions
    sweep_run_of_width<4>(run, offsets, weights, update);
  else if (run.width == 6) // and in three
    sweep_run_of_width<6>(run, offsets, weights, update);
  else
    RunKernel<std::span<const std::int32_t>, decltype(weights), Update>{
        {offsets, run.width}, weights, update}
        .sweep(run.first, run.rows);
}

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
