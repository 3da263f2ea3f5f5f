#pragma once

#include "base/range.h"

#include <cstdint>
#include <functional>
#include <map>

namespace mrock {

/// The run, its halves, their halves and so on, with a verdict on each that is found once. What is
/// known of a slice serves all steps within it, and does not depend on the steps before. So a run
/// that is resumed still takes the same steps.
class TimeSlices {
public:
  TimeSlices(const Range &run, std::function<bool(const Range &)> judge)
      : run_(run), judge_(std::move(judge))
  {}

  /// Cuts this part of the run from now on, as if it were the whole. The verdicts stay.
  void restrict_to(const Range &part) { run_ = part; }

  /// The deepest level whose slices are at least this long. The run is level 0.
  [[nodiscard]] int level_for(double length) const
  {
    return static_cast<int>(std::clamp(std::floor(std::log2(run_.width() / length)), 0.0, 60.0));
  }

  [[nodiscard]] Range slice(int level, double t) const
  {
    const double index = index_of(level, t);
    return {run_.low + std::ldexp(index, -level) * run_.width(),
            run_.low + std::ldexp(index + 1, -level) * run_.width()};
  }

  bool passes(int level, double t)
  {
    constexpr std::size_t most_verdicts = 10'000; // bounds the memory; they can be found again
    if (verdicts_.size() > most_verdicts)
      verdicts_.clear();
    const Range own = slice(level, t);
    const auto [verdict, is_new] = verdicts_.try_emplace({own.low, own.high});
    if (is_new)
      verdict->second = judge_(own);
    return verdict->second;
  }

private:
  [[nodiscard]] double index_of(int level, double t) const
  {
    return std::clamp(std::floor(std::ldexp((t - run_.low) / run_.width(), level)), 0.0,
                      std::ldexp(1, level) - 1);
  }

  Range run_;
  std::function<bool(const Range &)> judge_;
  std::map<std::pair<double, double>, bool> verdicts_;
};

} // namespace mrock
