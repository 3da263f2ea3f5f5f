#pragma once

#include "integrators/stage_rule.h"
#include "integrators/stepper.h"

namespace mrock {

/// Chooses the stages of each step. It keeps the spectral radii up to date, settles the rule for
/// eta, and takes a single-rate step where that is the cheaper one and the settings allow it.
class Planner {
public:
  Planner(SplitSystem &system, const IntegratorSettings &settings);

  /// The radii at the start of the next step.
  [[nodiscard]] const SpectralRadii &radii() const { return radii_; }

  /// Starts from the radii of a new state, with no trend.
  void reset(const SpectralRadii &radii) { radii_ = expected_ = radii; }

  /// Makes settle_averaging() measure again, as it must for a new split.
  void forget_averaging() { checked_ratio_ = -1; }

  /// Moves on to the radii at the end of an accepted step, and expects their growth to go on.
  void advance(const SpectralRadii &radii);

  /// Prepares to repeat a step that met these larger radii, or that left none to measure (NaN).
  void expect(const SpectralRadii &radii);

  /// Drops the growth that advance() expects, if no step has confirmed it yet.
  void discount_trend();

  /// Bounds the nominal eta of later plans.
  void limit_eta(double max_eta) { rule_.max_eta = max_eta; }

  /// Under `Averaging::automatic`, tries the relaxed rule on the real operator at (t, y), for steps
  /// up to `interval`. This does nothing while the ratio of the radii is near that of the last try.
  void settle_averaging(const Interval &interval, std::span<double> y);

  [[nodiscard]] double largest_step() const;
  [[nodiscard]] StepPlan plan(double tau) const;

  /// The rule of the first-order method of the same kind, and the standard eta.
  [[nodiscard]] StageRule first_order_rule() const;

  [[nodiscard]] Averaging averaging() const { return rule_.averaging; }
  [[nodiscard]] std::size_t radius_evaluations() const;

  void archive(const Archive &archive)
  {
    archive("checked_ratio", checked_ratio_);
    archive("check_evaluations", check_evaluations_);
    archive("is_trend", is_trend_);
    radii_.archive(archive["radii"]);
    expected_.archive(archive["expected"]);
    bool is_relaxed = rule_.averaging == Averaging::relaxed;
    archive("is_relaxed", is_relaxed);
    rule_.averaging = is_relaxed ? Averaging::relaxed : Averaging::standard;
  }

private:
  [[nodiscard]] bool has_fast_part() const;
  [[nodiscard]] StageRule rule() const { return has_fast_part() ? rule_ : rule_.single_rate(); }

  SplitSystem &system_;
  StageRule rule_;
  bool may_fall_back_;
  bool checks_relaxed_rule_;
  double checked_ratio_ = -1; ///< rho_S / rho_F at the last check
  std::size_t check_evaluations_ = 0;
  SpectralRadii radii_;
  SpectralRadii expected_; ///< the largest radii that the next step should meet
  bool is_trend_ = false;
};

} // namespace mrock
