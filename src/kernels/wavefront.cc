#include "kernels/wavefront.h"

#include <numeric>
#include <unistd.h>

namespace mrock {
namespace {

/// Enough to hide the cost of a call.
constexpr Index block_rows = 512;

/// The blocks in the order of their distance from the nearest one that is held.
std::vector<std::size_t> outwards_from(const std::vector<bool> &is_held)
{
  const std::size_t count = is_held.size();
  std::vector<std::size_t> distances(count, count);
  for (std::size_t b = 0, behind = count; b < count; ++b)
    distances[b] = behind = is_held[b] ? 0 : behind + 1;
  for (std::size_t b = count - 1; b > 0; --b)
    distances[b - 1] = std::min(distances[b - 1], distances[b] + 1);
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t b) { return distances[b]; });
  return order;
}

} // namespace

Wavefront::Caches Wavefront::usable_caches()
{
  // The last level is shared with other cores, so its size says little about our part of it.
  const long level_two = sysconf(_SC_LEVEL2_CACHE_SIZE);
  return {.near = static_cast<std::size_t>(level_two > 0 ? level_two : 1 << 20) / 8 * 5,
          .far = 6 << 20};
}

Wavefront::Wavefront(const Stencil &stencil, std::span<const Index> held_rows, Caches caches,
                     bool is_single_precision, Order order)
{
  const std::vector<std::span<const Stencil::Segment>> all = stencil.blocks(block_rows);
  if (all.empty())
    return;
  const auto block_of = [&](Index row) -> std::size_t {
    return std::ranges::partition_point(all,
                                        [&](const auto &block) { return block[0].first <= row; }) -
           all.begin() - 1;
  };
  std::vector<bool> is_held(all.size(), false);
  for (const Index row : held_rows)
    is_held[block_of(row)] = true;

  std::vector<std::size_t> places(all.size());
  first_held_ = held_rows.empty() ? 0 : all.size();
  for (const std::size_t b :
       outwards_from(order == Order::ascending ? std::vector(all.size(), true) : is_held)) {
    places[b] = blocks_.size();
    blocks_.push_back({all[b]});
    if (is_held[b]) {
      first_held_ = std::min(first_held_, places[b]);
      last_held_ = places[b];
    }
  }
  if (order == Order::held_rows_first && last_held_ > all.size() / 2)
    return;

  for (std::size_t b = 0; b < all.size(); ++b) {
    const std::size_t last =
        block_of(std::ranges::max(all[b], {}, &Stencil::Segment::highest).highest);
    for (std::size_t read =
             block_of(std::ranges::min(all[b], {}, &Stencil::Segment::lowest).lowest);
         read <= last; ++read)
      for (const auto &[one, other] : {std::pair(b, read), std::pair(read, b)})
        blocks_[places[one]].needs = std::max(blocks_[places[one]].needs, places[other] + 1);
  }
  double lag = 0; // in blocks, on average
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    blocks_[b].needs = std::max(blocks_[b].needs, b > 0 ? blocks_[b - 1].needs : 0);
    lag += static_cast<double>(blocks_[b].needs - b) / blocks_.size();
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
