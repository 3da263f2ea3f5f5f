#include "system/stages/stencil_stages.h"

#include "base/assertions.h"
#include "kernels/threads.h"

namespace mrock {

StencilStages::StencilStages(const DistributedStencil &stencil, std::span<const Index> held_rows,
                             const Communicator &processes)
    : stencil_(stencil)
{
  if (processes.count() > 1)
    return;
  wavefront_.emplace(stencil.interior(), held_rows);
  single_precision_wavefront_.emplace(stencil.interior(), held_rows, Wavefront::usable_caches(),
                                      true);
  if (stencil.interior().is_large())
    threaded_.emplace(stencil.interior(), held_rows);
}

template <typename Real>
void StencilStages::take(const std::vector<BasicStage<Real>> &stages,
                         const std::vector<BasicSweep<Real>> &sweeps, const Correction &before,
                         const Correction &after) const
{
  MROCK_ASSERT(stages.size() == sweeps.size(), "each stage has its data");
  const auto sweep = [&](std::size_t j, std::span<const Stencil::Segment> segments) {
    stencil_.interior().sweep(segments, stages[j], sweeps[j].dense);
    sweeps[j].finish(stages[j], segments.front().first,
                     segments.back().first + segments.back().rows);
  };
  const auto &wavefront = std::is_same_v<Real, float> ? single_precision_wavefront_ : wavefront_;
  if (threaded_ && Threads::count() > 1)
    return threaded_->run(stages.size(), {sweep, before, after});
  if (wavefront && wavefront->depth() > 1)
    return wavefront->run(stages.size(), {sweep, before, after});
  for (std::size_t j = 0; j < stages.size(); ++j) {
    before(j);
    stencil_.stage(stages[j], sweeps[j].dense);
    sweeps[j].finish(stages[j], 0, stages[j].next.size());
    after(j);
  }
}

template void StencilStages::take(const std::vector<Stage> &, const std::vector<Sweep> &,
                                  const Correction &, const Correction &) const;
template void StencilStages::take(const std::vector<BasicStage<float>> &,
                                  const std::vector<BasicSweep<float>> &, const Correction &,
                                  const Correction &) const;

} // namespace mrock
