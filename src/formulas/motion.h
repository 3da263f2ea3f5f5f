#pragma once

#include "formulas/moving_shape.h"

namespace mrock {

/// What is known without a mesh of a formula in x and t: its peak, and the slices of time in which
/// it moves by less than its width. It finds each out when that is first asked, and remembers it.
class Motion {
public:
  /// `whole` holds the places where the formula counts, and the run.
  Motion(const Expression &formula, const VariableBox &whole);
  Motion(const Motion &) = delete;

  /// Its largest magnitude. Zero if it has no finite bound.
  [[nodiscard]] double peak();
  [[nodiscard]] TimeSlices &gentle_slices() { return gentle_slices_; }

private:
  bool is_gentle(const Range &slice);

  Encloser formula_;
  VariableBox whole_;
  std::optional<double> peak_;
  std::vector<Encloser> parts_in_time_;
  std::optional<MovingShape> shape_;
  TimeSlices gentle_slices_;
};

} // namespace mrock
