#pragma once

#include "kernels/stencil.h"

#include <functional>

namespace mrock {

/// What to do for stage j. Some rows are held: a stage's values there are not final until a
/// correction has followed its sweep of them all.
struct StageActions {
  std::function<void(std::size_t j, std::span<const Stencil::Segment> segments)> sweep;
  std::function<void(std::size_t j)> before_held_rows, after_held_rows;
};

/// Takes several stages in one pass over the rows, so that all but the first find them in the
/// cache.
///
/// The segments of a stencil are grouped into blocks. A stage may sweep a block once the stage
/// before has swept all blocks that this one reads or is read by. Each stage thus trails the one
/// before by the bandwidth of the stencil, and every row sees the very operations of plain sweeps.
class Wavefront {
public:
  /// Bytes. A pass has as many stages as fit into the near cache, or into the far one if that
  /// would be too few, as it is for most meshes in three dimensions.
  struct Caches {
    std::size_t near = 0;
    std::size_t far = 0;
  };

  /// The order of the blocks. If the held rows wait for other processes, a pass must reach them at
  /// the same time on all of those. So it starts there, and goes outwards.
  enum class Order { ascending, held_rows_first };

  /// The stencil must outlive this.
  Wavefront(const Stencil &stencil, std::span<const Index> held_rows,
            Caches caches = usable_caches(), bool is_single_precision = false,
            Order order = Order::ascending);

  static Caches usable_caches();

  /// The stages in one pass. With one, nothing is gained.
  [[nodiscard]] std::size_t depth() const { return depth_; }
  void limit_depth(std::size_t most) { depth_ = std::min(depth_, most); }

  void run(std::size_t stages, const StageActions &actions) const;

private:
  struct Block {
    std::span<const Stencil::Segment> segments;
    std::size_t needs = 0; ///< how many blocks of the stage before must be final
  };

  std::vector<Block> blocks_;
  std::size_t first_held_ = 0; ///< block
  std::size_t last_held_ = 0;
  std::size_t depth_ = 1;
};

} // namespace mrock
