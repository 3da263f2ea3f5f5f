#pragma once

#include "integrators/numerics/interval.h"
#include "integrators/split_system.h"

namespace mrock {

/// Tells when fixed steps are unstable, which no error control would notice.
///
/// A true solution grows only along its force: d|y|^2/dt = 2 y . f(y). Steps that keep growing
/// faster than that are amplifying their own errors.
///
/// The GrowthJudge owns it, and shows it each explicit step that the other judges have passed.
class GrowthWatch {
public:
  explicit GrowthWatch(SplitSystem &system) : system_(system) {}

  /// Looks at the step from y to `result` that the system has just been through. `size` is
  /// the largest |result|.
  bool is_unstable(const Interval &interval, std::span<const double> y,
                   std::span<const double> result, double size);

  void forget()
  {
    is_suspect_ = false;
    unexplained_growth_ = 1;
  }

  void archive(const Archive &archive)
  {
    archive("is_suspect", is_suspect_);
    archive("unexplained_growth", unexplained_growth_);
  }

private:
  SplitSystem &system_;
  bool is_suspect_ = false;
  double unexplained_growth_ = 1; ///< over the suspect steps in a row, after the first
  std::vector<double> force_;
};

} // namespace mrock
