// Highway compiles this file once for each SIMD target, and picks one when the program starts.
// deal.II's own kernels do not serve: MatrixFree on P1 simplices is many times slower than a sparse
// product, and VectorizedArray has one lane in Debian's build.

#include "kernels/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sweep.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "kernels/run_kernel.h"
#include "kernels/slice_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

template <Fetch fetch, bool prefetched, typename Update>
void sweep_segments(const Stencil &stencil, std::span<const Stencil::Segment> part,
                    const Update update)
{
  for (const Stencil::Segment &segment : part) {
    const bool is_run = segment.kind == Stencil::Kind::run;
    const double *weights =
        (is_run ? stencil.run_weights.data() : stencil.slice_weights.data()) + segment.weights;
    if (segment.kind == Stencil::Kind::near_slices)
      sweep_slices<fetch, prefetched>(segment, stencil.near_offsets.data() + segment.offsets,
                                      weights, update);
    else if (segment.kind == Stencil::Kind::far_slices)
      sweep_slices<fetch, prefetched>(segment, stencil.offsets.data() + segment.offsets, weights,
                                      update);
    else
      sweep_run(segment, stencil.offsets.data() + segment.offsets, weights, update);
  }
}

void fused_sweep(const Stencil &stencil, std::span<const Stencil::Segment> part, const Stage &stage,
                 std::span<const DenseTerm> terms)
{
  const auto sweep_with = [&](const auto &update) {
    if (stencil.fetch == Fetch::gather)
      sweep_segments<Fetch::gather, false>(stencil, part, update);
    else if (stencil.bytes() < (1U << 20)) // it stays in the cache, as the fast rows do
      sweep_segments<Fetch::loads, false>(stencil, part, update);
    else
      sweep_segments<Fetch::loads, true>(stencil, part, update);
  };
  if (terms.size() == 1)
    sweep_with(FusedUpdate(stage, std::array{terms[0]}));
  else
    sweep_with(FusedUpdate(stage, terms));
}

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mrock {

HWY_EXPORT(fused_sweep);

void Stencil::sweep(std::span<const Segment> part, const Stage &stage,
                    std::span<const DenseTerm> terms) const
{
  HWY_DYNAMIC_DISPATCH(fused_sweep)(*this, part, stage, terms);
}

} // namespace mrock
#endif
