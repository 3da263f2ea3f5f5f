#pragma once

#include "kernels/stencil.h"

#include <functional>

namespace mrock {

/// Takes several stages in one pass over the rows, so that all but the first find them in the
/// cache.
///
/// The segments of a stencil are grouped into blocks. A stage may sweep a block once the stage
/// before has swept all blocks that this one reads or is read by. Each stage thus trails the one
/// before by the bandwidth of the stencil, and every row sees the very operations of plain sweeps.
///
/// Some rows are held: a stage's values there are not final until a correction has followed its
/// sweep of them all.
class Wavefront {
public:
  /// What to do for stage j.
  struct Actions {
    std::function<void(std::size_t j, std::span<const Stencil::Segment> segments)> sweep;
    std::function<void(std::size_t j)> before_held_rows, after_held_rows;
  };

  /// The stencil must outlive this. The stages of a pass are as many as fit into `cache_bytes`.
  Wavefront(const Stencil &stencil, std::span<const Index> held_rows,
            std::size_t cache_bytes = usable_cache_bytes());

  /// The stages in one pass. With one, nothing is gained.
  [[nodiscard]] std::size_t depth() const { return depth_; }

  void run(std::size_t stages, const Actions &actions) const;

private:
  struct Block {
    std::span<const Stencil::Segment> segments;
    std::size_t needs = 0; ///< how many blocks of the stage before must be final
  };

  static std::size_t usable_cache_bytes();
  [[nodiscard]] std::size_t block_of(Index row) const;

  std::vector<Block> blocks_;
  std::size_t first_held_ = 0; ///< block
  std::size_t last_held_ = 0;
  std::size_t depth_ = 1;
};

} // namespace mrock
