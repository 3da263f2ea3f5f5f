#pragma once

#include "kernels/threaded_stages.h"
#include "physics/diffusion/distributed_stencil.h"
#include "physics/equation/sweep.h"

namespace mrock {

/// Takes a series of stages of a linear force, in the order that is fastest here: as a wavefront
/// through the cache, on several threads, or one by one.
class StencilStages {
public:
  using Correction = std::function<void(std::size_t j)>;

  /// The stencil must outlive this. The corrections of a stage touch only the held rows.
  /// Collective.
  StencilStages(const DistributedStencil &stencil, std::span<const Index> held_rows,
                const Communicator &processes);

  /// `before` and `after` are those of a StageSequence.
  template <typename Real>
  void take(const std::vector<BasicStage<Real>> &stages,
            const std::vector<BasicSweep<Real>> &sweeps, const Correction &before,
            const Correction &after) const;

private:
  const DistributedStencil &stencil_;
  std::optional<Wavefront> wavefront_, single_precision_wavefront_;
  std::optional<ThreadedStages> threaded_;
};

} // namespace mrock
