#pragma once

#include "integrators/numerics/interval.h"
#include "integrators/split_system.h"
#include "integrators/steppers/stage_rule.h"

#include <array>

namespace mrock {

/// Whether the settings ask for the paper's averaged force: its rules for eta, and polynomial
/// solves.
inline bool averages_as_published(const IntegratorSettings &settings)
{
  return settings.averaging != Averaging::automatic || !settings.control_averaging ||
         definition(settings.method).inner_solves == 1;
}

/// The eta rho_S that a linear system starts from, by the kind of its inner solves.
RadiusBound hoped_for_bound(bool is_direct, bool is_first_order);

/// Settles which averaged forces a run may use, and what is known of their radii.
///
/// The paper's rules hold for any system, and are safe rather than cheap. For a linear,
/// self-adjoint one, Lanczos' method measures the radius instead. A direct solve with a split by
/// cells has a sharp bound. Any other split by rows takes the relaxed rule if a power iteration
/// finds it stable.
///
/// The Run owns it, and asks for the rules() before each attempt. It must confirm() the plan that
/// it makes of them, and plan again if that fails. Both may evaluate the system, on all processes.
class AveragingChoice {
public:
  AveragingChoice(SplitSystem &system, const IntegratorSettings &settings);

  /// The rules for the forces that the run may use, from the first order up. They have no bound on
  /// eta yet. This looks at steps up to `interval` from y, if the split or its radii are new.
  std::vector<StageRule> rules(const SpectralRadii &radii, const Interval &interval,
                               std::span<double> y);

  /// Makes sure that the bound of a plan holds, and returns false if it has had to be raised. So a
  /// force that is never used is never measured.
  bool confirm(const StepPlan &plan, const SpectralRadii &radii, const Interval &interval,
               std::span<double> y);

  /// Standard or relaxed. A rule with a bound of its own counts as relaxed.
  [[nodiscard]] Averaging rule() const { return rule_; }

  /// Makes it measure again, as it must for a new split.
  void forget();

  /// Of the averaged force, so far.
  [[nodiscard]] std::size_t evaluations() const { return evaluations_; }

  void archive(const Archive &archive);

private:
  [[nodiscard]] bool is_direct() const { return !is_published_ && system_.direct_solve_cost(); }
  [[nodiscard]] bool measures() const;
  [[nodiscard]] StageRule rule_of_order(bool is_first_order) const;
  void try_relaxed_rule(const SpectralRadii &radii, const Interval &interval, std::span<double> y);
  [[nodiscard]] double measured_radius(const StepPlan &plan, double t, std::span<const double> y,
                                       double slow_radius);

  SplitSystem &system_;
  const IntegratorSettings &settings_;
  bool is_published_;
  Averaging rule_;
  double checked_ratio_ = -1;       ///< rho_S / rho_F at the last try of the relaxed rule
  std::array<double, 2> margins_{}; ///< by order, as measured; zero until then
  std::size_t evaluations_ = 0;
};

} // namespace mrock
