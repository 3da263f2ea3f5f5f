#pragma once

#include "integrators/method.h"
#include "integrators/roles.h"

#include <cmath>
#include <limits>

namespace mrock {

/// The stages of one step.
struct StepPlan {
  Method method = Method::rock2;
  unsigned s = 0;
  unsigned m = 0;         ///< zero in a single-rate step
  double eta = 0;         ///< zero in a single-rate step
  double nominal_eta = 0; ///< eta without the standard rule's factor m^2 / (m^2 - 1)

  [[nodiscard]] Recurrence outer_recurrence() const
  {
    return definition(method).scheme.recurrence(s);
  }

  /// The cost of the step, in evaluations of the whole force.
  [[nodiscard]] double cost(double inner_stage_cost) const
  {
    return definition(method).cost(s, m, inner_stage_cost);
  }
};

/// The stability conditions, which turn a step size into the fewest stages:
///
///   single rate:  tau rho <= l_s
///   multirate:    margin tau rho_S <= l_s  and  eta rho_F <= beta m^2,
///
/// with the stability length l_s and the margin of the method.
struct StageRule {
  Method method = Method::mrock2;
  Averaging averaging = Averaging::standard; ///< standard or relaxed
  std::optional<unsigned> outer_stages = {};
  unsigned max_stages = 1000;
  double max_eta = std::numeric_limits<double>::infinity(); ///< bounds the nominal eta, through s

  /// The longest step that the stage counts allow.
  [[nodiscard]] double largest_step(const SpectralRadii &radii) const;

  /// The plan for a step of at most largest_step().
  [[nodiscard]] StepPlan plan(double tau, const SpectralRadii &radii) const;

  /// The nominal eta times l_s / tau.
  [[nodiscard]] double eta_factor() const { return averaging == Averaging::relaxed ? 2.8 : 6; }

  /// The largest nominal eta of any step up to tau.
  [[nodiscard]] double largest_eta(double tau, const SpectralRadii &radii) const;

  /// The inner stages that go with a nominal eta.
  [[nodiscard]] unsigned inner_stages(double nominal_eta, double fast_radius) const;

  /// The same limits, for the single-rate method of the same order.
  [[nodiscard]] StageRule single_rate() const;

  /// The stability length that a step needs, divided by its size.
  [[nodiscard]] double outer_stiffness(const SpectralRadii &radii) const;

  /// The work for a unit of time, up to a factor that is the same for all methods, if steps have
  /// so many stages that s goes with the root of the radius. It compares one split with another.
  [[nodiscard]] double asymptotic_cost(const SpectralRadii &radii, double inner_stage_cost) const;
};

inline constexpr SpectralRadii undefined_radii{NAN, NAN, NAN};

inline bool is_defined(const SpectralRadii &radii)
{
  return std::isfinite(radii.slow + radii.fast + radii.whole);
}

/// Whether a step of size tau with this plan meets the stability conditions.
bool is_stable(const StepPlan &plan, double tau, const SpectralRadii &radii);

} // namespace mrock
