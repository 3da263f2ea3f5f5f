#pragma once

#include "integrators/roles.h"
#include "integrators/steppers/method.h"

#include <cmath>
#include <limits>

namespace mrock {

/// The method and the stages of one step. An implicit one has no stage counts, and s = 0.
struct StepPlan {
  Method method = Method::rock2;
  unsigned s = 0;
  unsigned m = 0; ///< zero in a single-rate step; for a direct solve, its cost in inner stages
  double eta = 0; ///< zero in a single-rate step; twice the a of a direct solve
  double nominal_eta = 0; ///< eta without the standard rule's factor m^2 / (m^2 - 1)
  bool is_direct = false;
  bool is_first_order = false; ///< even if the method has a second inner solve
  bool is_on_ladder = false;   ///< see StageRule
  double margin = 1;           ///< the radius of the averaged force is at most this times rho_S

  bool is_damped = false;
  double local_a = 0; ///< see WholeForceRole::average_locally(); zero without that

  [[nodiscard]] bool is_implicit() const { return definition(method).scheme == nullptr; }

  /// Only for a step that is not implicit.
  [[nodiscard]] const Scheme &scheme() const;

  /// The a with which inner stages take a local average. Direct solves need none.
  [[nodiscard]] double inner_local_a() const;

  [[nodiscard]] unsigned inner_solves() const
  {
    return is_first_order ? 1 : definition(method).inner_solves;
  }

  /// The cost of the step, in evaluations of the whole force.
  [[nodiscard]] double cost(double inner_stage_cost) const
  {
    constexpr double local_average = 1.2; // its cost in a stage
    constexpr double new_factors = 20;    // in solves: those that have reactions do not last
    const double inner_solve = m * inner_stage_cost;
    return s * (1 + inner_solves() * inner_solve + (local_a > 0 ? local_average : 0)) +
           (is_direct && local_a > 0 ? new_factors * inner_solve : 0);
  }
};

/// What is known of the radius of an averaged force. It is at most
///
///   max(margin rho_S, eta_factor / eta).
struct RadiusBound {
  double eta_factor = 0;
  double margin = 1;
};

/// The stability conditions, which turn a step size into the fewest stages:
///
///   single rate:  tau rho <= l_s
///   multirate:    margin tau rho_S <= l_s,
///                 eta = eta_factor tau / l_s,
///                 eta rho_F <= beta m^2,
///
/// with the stability length l_s of the scheme. A direct solve has no m.
///
/// A rule is a plain value, for one scheme and one kind of force. The Planner compares several.
struct StageRule {
  Method method = Method::mrock2;
  Averaging averaging = Averaging::standard; ///< standard or relaxed
  std::optional<unsigned> outer_stages = {};
  unsigned max_stages = 1000;
  double max_eta = std::numeric_limits<double>::infinity(); ///< bounds the nominal eta, through s

  bool is_first_order = false;
  std::optional<double> direct_solve_cost = {}; ///< in inner stages, if the solves are direct
  std::optional<RadiusBound> known_bound = {};  ///< in place of that of the paper's rule

  /// Whether eta takes only a few values, as it also does for direct solves.
  bool has_ladder = false;

  SideSpectra side = {};
  bool averages_locally = false;
  bool is_damped = false;

  [[nodiscard]] const Scheme &scheme() const;
  [[nodiscard]] RadiusBound bound() const;

  /// The longest step that the eigenvalues off the real axis allow.
  [[nodiscard]] double largest_complex_step() const;

  /// The longest step that the stage counts allow.
  [[nodiscard]] double largest_step(const SpectralRadii &radii) const;

  /// The plan for a step of at most largest_step().
  [[nodiscard]] StepPlan plan(double tau, const SpectralRadii &radii) const;

  /// The largest nominal eta of any step up to tau.
  [[nodiscard]] double largest_eta(double tau, const SpectralRadii &radii) const;

  /// A plan that has only the inner solves, for a nominal eta.
  [[nodiscard]] StepPlan averaging_plan(double nominal_eta, const SpectralRadii &radii) const;

  /// The rule for the single-rate method of this scheme, with these limits on the stages.
  [[nodiscard]] StageRule single_rate() const;

  /// The stability length that a step needs, divided by its size.
  [[nodiscard]] double outer_stiffness(const SpectralRadii &radii) const;

  /// The work for a unit of time, up to a factor that is the same for all splits, if steps have
  /// so many stages that s goes with the root of the radius.
  [[nodiscard]] double asymptotic_cost(const SpectralRadii &radii, double inner_stage_cost) const;
};

/// Whether the estimate of an adaptive run makes much of a change of eta; see SwitchWatch.
inline bool is_upset_by_switches(const IntegratorSettings &settings)
{
  constexpr double notable_weight = 8; // which RKC2 has at tolerances below 5e-4
  const Scheme *scheme = definition(settings.method).scheme;
  return !settings.step_size && scheme != nullptr &&
         scheme->estimate_weight(settings.relative_tolerance) > notable_weight;
}

inline constexpr SpectralRadii undefined_radii{NAN, NAN, NAN};

inline bool is_defined(const SpectralRadii &radii)
{
  return std::isfinite(radii.slow + radii.fast + radii.whole);
}

/// Whether a step of size tau with this plan meets the stability conditions.
bool is_stable(const StepPlan &plan, double tau, const SpectralRadii &radii,
               const SideSpectra &side = {});

} // namespace mrock
