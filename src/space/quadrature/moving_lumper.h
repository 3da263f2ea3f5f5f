#pragma once

#include "formulas/moving_shape.h"
#include "space/quadrature/data_lumper.h"

#include <deque>

namespace mrock {

/// A DataLumper for a formula that moves. Its work is costly and the steps are short, so that is
/// done for slices of time in which the formula moves by less than its width. Where the mesh
/// resolves it in a slice, it is only sampled. Otherwise five sets of its values are interpolated.
///
/// It owns its DataLumper, and cannot move because its slices call back into it. What it remembers
/// is only a cache: values() may be called for any times in any order, with the same results.
class MovingLumper {
public:
  /// No slice passes one of the `breaks`, at which the run replaces this. They must outlive it.
  MovingLumper(DataLumper lumper, const Range &run, const std::vector<double> &breaks);
  MovingLumper(const MovingLumper &) = delete;

  /// At a time in this step. All processes must call this.
  std::vector<double> values(double t, const Range &step);

private:
  /// The level of the longest gentle slice around t, if one is worth its nodes for such a step.
  std::optional<int> level_at(double t, const Range &step);
  bool may_sample(const Range &slice);
  const std::optional<std::vector<double>> &values_at_node(double t);

  DataLumper lumper_;
  Range run_;
  const std::vector<double> &breaks_;
  TimeSlices sampled_slices_;
  std::deque<std::pair<double, std::optional<std::vector<double>>>> nodes_; ///< the latest
};

} // namespace mrock
