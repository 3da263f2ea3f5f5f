#pragma once

#include "base/index.h"

#include <span>
#include <vector>

namespace mrock {

/// A field at the rows that may jump between the phases of the cells; see phases_of().
struct SidedField {
  SidedField(std::span<const double> values) : values(values) {}
  SidedField(const std::vector<double> &values) : values(values) {}

  std::span<const double> values; ///< where phases meet, the mean of their sides

  /// Empty if it does not jump. A phase has NaN at the rows that it does not touch.
  std::vector<std::vector<double>> by_phase;

  [[nodiscard]] std::span<const double> in(Index phase) const
  {
    return by_phase.empty() ? values : by_phase[phase];
  }

  /// Each side, or the field as it is.
  [[nodiscard]] std::size_t sides() const { return std::max<std::size_t>(by_phase.size(), 1); }
};

} // namespace mrock
