#include "kernels/wavefront.h"

#include <unistd.h>

namespace mrock {
namespace {

/// Enough to hide the cost of a call.
constexpr Index block_rows = 512;

} // namespace

Wavefront::Caches Wavefront::usable_caches()
{
  // The last level is shared with other cores, so its size says little about our part of it.
  const long level_two = sysconf(_SC_LEVEL2_CACHE_SIZE);
  return {.near = static_cast<std::size_t>(level_two > 0 ? level_two : 1 << 20) / 8 * 5,
          .far = 6 << 20};
}

Wavefront::Wavefront(const Stencil &stencil, std::span<const Index> held_rows, Caches caches,
                     bool is_single_precision)
{
  for (const auto segments : stencil.blocks(block_rows))
    blocks_.push_back({segments});
  if (blocks_.empty())
    return;

  for (std::size_t b = 0; b < blocks_.size(); ++b)
    for (const Stencil::Segment &segment : blocks_[b].segments) {
      blocks_[b].needs = std::max(blocks_[b].needs, block_of(segment.highest) + 1);
      Block &lowest = blocks_[block_of(segment.lowest)];
      lowest.needs = std::max(lowest.needs, b + 1);
    }
  double lag = 0; // in blocks, on average
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    blocks_[b].needs = std::max(blocks_[b].needs, b > 0 ? blocks_[b - 1].needs : 0);
    lag += static_cast<double>(blocks_[b].needs - b) / blocks_.size();
  }

  if (!held_rows.empty()) {
    const auto [first, last] = std::minmax_element(held_rows.begin(), held_rows.end());
    first_held_ = block_of(*first);
    last_held_ = block_of(*last);
  }
  const std::size_t all_bytes = is_single_precision
                                    ? stencil.bytes<float>() + 4 * sizeof(float) * stencil.rows()
                                    : stencil.bytes() + 3 * sizeof(double) * stencil.rows();
  const double block_bytes = 1.0 * all_bytes / blocks_.size();
  const auto depth_in = [&](std::size_t bytes) {
    return static_cast<std::size_t>(std::clamp(bytes / (lag * block_bytes) - 1, 1.0, 32.0));
  };
  depth_ = depth_in(depth_in(caches.near) > 2 ? caches.near : caches.far);
}

std::size_t Wavefront::block_of(Index row) const
{
  return std::partition_point(blocks_.begin(), blocks_.end(),
                              [&](const Block &block) { return block.segments[0].first <= row; }) -
         blocks_.begin() - 1;
}

void Wavefront::run(std::size_t stages, const StageActions &actions) const
{
  for (std::size_t first = 0; first < stages; first += depth_) {
    std::vector<std::size_t> swept(std::min(depth_, stages - first), 0); // blocks, by each stage
    while (swept.back() < blocks_.size()) {
      std::size_t final_blocks = blocks_.size(); // of the stage before
      for (std::size_t k = 0; k < swept.size(); ++k) {
        // The leader takes one block, and the others take all that this frees.
        std::size_t &b = swept[k];
        const std::size_t end = k == 0 ? std::min(b + 1, blocks_.size()) : blocks_.size();
        for (; b < end && blocks_[b].needs <= final_blocks; ++b) {
          if (b == first_held_)
            actions.before_held_rows(first + k);
          actions.sweep(first + k, blocks_[b].segments);
          if (b == last_held_)
            actions.after_held_rows(first + k);
        }
        final_blocks = b > last_held_ ? b : std::min(b, first_held_);
      }
    }
  }
}

} // namespace mrock
