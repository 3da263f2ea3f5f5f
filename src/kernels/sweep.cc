// Highway compiles this file once for each SIMD target, and picks one when the program starts.
// deal.II's own kernels do not serve: MatrixFree on P1 simplices is many times slower than a sparse
// product, and VectorizedArray has one lane in Debian's build.

#include "kernels/stencil.h"

#include <boost/container/small_vector.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sweep.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "kernels/run_kernel.h"
#include "kernels/slice_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

template <Fetch fetch, bool prefetched, typename Update>
HWY_NOINLINE void sweep_segments(const Stencil &stencil, std::span<const Stencil::Segment> part,
                                 const Update update)
{
  const auto &all = stencil.weights<typename Update::Real>();
  for (const Stencil::Segment &segment : part) {
    const bool is_run = segment.kind == Stencil::Kind::run;
    const auto *weights = (is_run ? all.of_runs.data() : all.of_slices.data()) + segment.weights;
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

/// Less stays in the cache, as the fast rows do. In single precision, the last level keeps up too.
template <typename Real>
constexpr std::size_t least_prefetched_bytes = sizeof(Real) == 4 ? 1U << 23 : 1U << 20;

template <typename Real>
void fused_sweep(const Stencil &stencil, std::span<const Stencil::Segment> part,
                 const BasicStage<Real> &stage, DenseTerms<Real> terms)
{
  const Stencil::Weights<Real> &weights = stencil.weights<Real>();
  const auto sweep_with = [&]<typename Terms>(Terms scaled_terms) {
    const FusedUpdate<Real, Terms> update{stage.argument().data(),
                                          stage.current.data(),
                                          stage.previous.data(),
                                          stage.next.data(),
                                          static_cast<Real>(stage.kappa),
                                          static_cast<Real>(stage.step * weights.unit),
                                          scaled_terms};
    if (weights.fetch == Fetch::gather)
      sweep_segments<Fetch::gather, false>(stencil, part, update);
    else if (stencil.bytes<Real>() < least_prefetched_bytes<Real>)
      sweep_segments<Fetch::loads, false>(stencil, part, update);
    else
      sweep_segments<Fetch::loads, true>(stencil, part, update);
  };

  // The usual number of terms stays in registers. Increments have the force of their origin too.
  constexpr std::size_t usual = std::is_same_v<Real, float> ? 2 : 1;
  boost::container::small_vector<ScaledTerm<Real>, 8> scaled;
  for (const auto &[values, factor] : terms)
    scaled.push_back({values, static_cast<Real>(factor / weights.unit)});
  if (scaled.size() != usual)
    return sweep_with(std::span<const ScaledTerm<Real>>(scaled.data(), scaled.size()));
  std::array<ScaledTerm<Real>, usual> few{};
  std::copy_n(scaled.begin(), usual, few.begin());
  sweep_with(few);
}

// This version of Highway cannot export a template.
constexpr auto &double_sweep = fused_sweep<double>;
constexpr auto &float_sweep = fused_sweep<float>;

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mrock {

HWY_EXPORT(double_sweep);
HWY_EXPORT(float_sweep);

void Stencil::sweep(std::span<const Segment> part, const Stage &stage,
                    DenseTerms<double> terms) const
{
  HWY_DYNAMIC_DISPATCH(double_sweep)(*this, part, stage, terms);
}

void Stencil::sweep(std::span<const Segment> part, const BasicStage<float> &stage,
                    DenseTerms<float> terms) const
{
  HWY_DYNAMIC_DISPATCH(float_sweep)(*this, part, stage, terms);
}

} // namespace mrock
#endif
