#pragma once

#include "model/settings.h"
#include "simulation/problem.h"

namespace mrock {

/// The time in a step at which a condition comes true, if it does.
std::optional<double> first_time_in(const Range &step,
                                    const std::function<bool(double t)> &holds_at);

/// `Stop when`, with its names found among the columns of a problem's tables.
class StopCondition {
public:
  /// The problem must outlive this. Throws InputError for a name that is no column.
  StopCondition(const StopSettings &settings, Problem &problem);

  /// For a state in the latest step. Both are collective.
  [[nodiscard]] bool holds(double t, std::span<const double> y) const;

  /// The time in that step at which it comes true, if it does.
  using StateAt = std::function<std::vector<double>(double t)>;
  [[nodiscard]] std::optional<double> first_in(const Range &step, const StateAt &state_at) const;

private:
  struct Source {
    std::string table;
    std::size_t column;
  };

  Expression condition_;
  Problem &problem_;
  std::vector<Source> sources_; ///< of each variable after t
};

} // namespace mrock
