#pragma once

#include "kernels/wavefront.h"

namespace mrock {

/// Takes stages one by one, each on all threads. The held rows come first, so that one thread can
/// correct them while the others sweep the rest.
class ThreadedStages {
public:
  /// The stencil must outlive this.
  ThreadedStages(const Stencil &stencil, std::span<const Index> held_rows);

  void run(std::size_t stages, const StageActions &actions) const;

private:
  std::vector<std::span<const Stencil::Segment>> held_, others_; ///< blocks
};

} // namespace mrock
