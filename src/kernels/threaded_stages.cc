#include "kernels/threaded_stages.h"

#include "kernels/threads.h"

namespace mrock {

ThreadedStages::ThreadedStages(const Stencil &stencil, std::span<const Index> held_rows)
{
  constexpr Index block_rows = 256; // as long as the longest segment
  std::vector<bool> is_held(stencil.rows(), false);
  for (const Index row : held_rows)
    is_held[row] = true;
  for (const auto block : stencil.blocks(block_rows)) {
    const auto end = is_held.begin() + block.back().first + block.back().rows;
    (std::find(is_held.begin() + block.front().first, end, true) != end ? held_ : others_)
        .push_back(block);
  }
}

void ThreadedStages::run(std::size_t stages, const StageActions &actions) const
{
  for (std::size_t j = 0; j < stages; ++j) {
    const auto sweep_of = [&](const auto &blocks) {
      return [&](std::size_t first, std::size_t last) {
        for (std::size_t b = first; b < last;) { // blocks that adjoin take one call
          const auto begin = blocks[b].data();
          auto end = begin;
          while (b < last && blocks[b].data() == end)
            end += blocks[b++].size();
          actions.sweep(j, {begin, end});
        }
      };
    };
    actions.before_held_rows(j);
    in_parallel(held_.size(), sweep_of(held_));
    in_parallel(others_.size(), sweep_of(others_), [&] { actions.after_held_rows(j); });
  }
}

} // namespace mrock
