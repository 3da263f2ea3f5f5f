#include "system/stages/stencil_stages.h"

#include "base/assertions.h"
#include "kernels/threads.h"

namespace mrock {

StencilStages::StencilStages(const DistributedStencil &stencil, std::span<const Index> held_rows,
                             const Communicator &processes)
    : stencil_(stencil)
{
  const bool is_alone = processes.count() == 1;
  std::vector<Index> waiting(held_rows.begin(), held_rows.end());
  waiting.insert(waiting.end(), stencil.border_rows().begin(), stencil.border_rows().end());
  for (auto *const wavefront : {&wavefront_, &single_precision_wavefront_}) {
    Wavefront &own = wavefront->emplace(
        stencil.interior(), waiting, Wavefront::usable_caches(), wavefront != &wavefront_,
        is_alone ? Wavefront::Order::ascending : Wavefront::Order::held_rows_first);
    own.limit_depth(static_cast<std::size_t>(processes.min(static_cast<double>(own.depth()))));
  }
  if (is_alone && stencil.interior().is_large())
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
  if (wavefront->depth() > 1 && (Threads::count() == 1 || !stencil_.interior().is_large())) {
    const auto start = [&](std::size_t j) {
      before(j);
      stencil_.start(stages[j]);
    };
    const auto finish = [&](std::size_t j) {
      stencil_.finish(stages[j]);
      after(j);
    };
    return wavefront->run(stages.size(), {sweep, start, finish});
  }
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
