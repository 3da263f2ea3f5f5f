#pragma once

#include "integrators/interval.h"
#include "integrators/split_system.h"
#include "integrators/stage_rule.h"

namespace mrock {

/// Settles the rule for eta. Under `Averaging::automatic`, it tries the relaxed rule on the real
/// operator, and takes it if the outer stages cover the radius of the averaged force.
class AveragingChoice {
public:
  AveragingChoice(SplitSystem &system, Averaging wanted)
      : system_(system), is_automatic_(wanted == Averaging::automatic && system.is_row_split()),
        rule_(wanted == Averaging::relaxed ? Averaging::relaxed : Averaging::standard)
  {}

  /// Standard or relaxed.
  [[nodiscard]] Averaging rule() const { return rule_; }

  /// Chooses for steps up to `interval` from y. This does nothing while the ratio of the radii is
  /// near that of the last try.
  void settle(StageRule stages, const SpectralRadii &radii, const Interval &interval,
              std::span<double> y);

  /// Makes settle() measure again, as it must for a new split.
  void forget() { checked_ratio_ = -1; }

  /// Of the averaged force, so far.
  [[nodiscard]] std::size_t evaluations() const { return evaluations_; }

  void archive(const Archive &archive);

private:
  SplitSystem &system_;
  bool is_automatic_;
  Averaging rule_;
  double checked_ratio_ = -1; ///< rho_S / rho_F at the last try
  std::size_t evaluations_ = 0;
};

} // namespace mrock
