#pragma once

#include "integrators/control/run.h"
#include "integrators/steppers/newton.h"

namespace mrock {

/// Steps of the implicit Euler method towards a steady state, with the data at one time. They
/// follow no tolerance, and the longest are Newton's method. But unlike that, they keep what the
/// system conserves. It works on a state of its own.
class LongSteps {
public:
  /// The run must outlive this. `radius` is that of its whole force.
  LongSteps(Run &run, double t, double radius);

  /// The time scale of the stiffest mode, and the longest step that the solves can take.
  [[nodiscard]] double shortest() const { return shortest_; }
  [[nodiscard]] double longest() const { return longest_; }

  [[nodiscard]] const std::vector<double> &state() const { return y_; }
  void start_from(std::span<const double> y);

  /// Each returns whether it has come to rest, at a state whose data are valid. The first takes the
  /// longest steps at once. The second lets the steps grow, and gives up where something else does.
  [[nodiscard]] bool jump();
  [[nodiscard]] bool approach();

  /// The largest difference of a state from its own, as a share of the size of each component.
  [[nodiscard]] double distance_to(std::span<const double> other) const;

private:
  [[nodiscard]] Tolerances tolerance(double relative) const;
  [[nodiscard]] double size_of(std::span<const double> change, double relative) const;
  [[nodiscard]] bool is_at_rest(double relative) const
  {
    return size_of(last_change_, relative) <= 1;
  }
  [[nodiscard]] bool cannot_improve() const;
  [[nodiscard]] bool is_beyond_reach(std::span<const double> change, double step);
  [[nodiscard]] bool is_valid() const { return system_.diagnose(t_, y_).empty(); }
  bool finish();
  bool try_step(double step, double relative);

  Run &run_;
  SplitSystem &system_;
  Newton newton_;
  double t_, shortest_, longest_;
  std::vector<double> y_, zeros_, last_change_;
  Extents largest_; ///< the magnitude that each component has had
  bool has_slowed_ = false;
};

} // namespace mrock
