#pragma once

#include "integrators/numerics/anderson.h"
#include "integrators/numerics/state_scale.h"
#include "integrators/split_system.h"
#include "integrators/steppers/time_stepper.h"

#include <utility>

namespace mrock {

/// Factors are kept for the a that are the longest step times this and a power of two. It is the
/// diagonal of Esdirk, and within half a percent that of the multistep method at its highest order.
inline constexpr double first_lasting_a = 0.43586652150845899942;

/// The step just below `wanted` whose a, which is this share of it, is one of those.
double lasting_step(double wanted, double share, double longest);

/// The equation D = known + a f(t, y + D) for an increment D.
struct ImplicitStage {
  double t = 0;
  double a = 0;
  double lasting_a = 0; ///< see ImplicitRole
  std::span<const double> y, known;

  Tolerances tolerance;      ///< of the iteration
  double expected_error = 0; ///< of the guess, in units of that
  unsigned most_iterations = 12;
  double known_rate = 1; ///< at which the iteration has converged in the step before

  /// That of a step, at this fraction of it. An a that is nearly a lasting one becomes that.
  static ImplicitStage of(const StepRequest &request, double fraction, double a,
                          std::span<const double> known);
};

/// Newton's method, with the Jacobian and the inexact solves that the system offers.
///
/// It owns its work vectors, and carries nothing but a count from one solve() to the next: the
/// system keeps the Jacobian. The system must outlive it, and all processes must solve together.
class Newton {
public:
  explicit Newton(SplitSystem &system) : system_(system), anderson_(system) {}

  /// Improves the guess for D until it meets the tolerance. Returns false if it does not get there.
  bool solve(const ImplicitStage &stage, std::span<double> increment);

  /// The same for a step that cannot be shortened. If the iteration fails, it follows the solution
  /// of D = s (known + a f) from s = 0 to 1, each time from a guess that is near enough.
  bool solve_by_continuation(const ImplicitStage &stage, std::span<double> increment);

  /// Of the latest solve. The rate is the known one, unless it has been measured.
  [[nodiscard]] unsigned iterations() const { return iterations_; }
  [[nodiscard]] double rate() const { return rate_; }
  /// Its cost in stages of the whole force.
  [[nodiscard]] double cost(double a) const;

  /// Of f, since this was last asked.
  std::size_t take_evaluations() { return std::exchange(evaluations_, 0); }

private:
  void set_residual(const ImplicitStage &stage, std::span<const double> increment);
  [[nodiscard]] double size_of_update(const ImplicitStage &stage,
                                      std::span<const double> increment);

  SplitSystem &system_;
  Anderson anderson_;
  std::vector<double> point_, update_, weights_;
  unsigned iterations_ = 0;
  double rate_ = 1;
  std::size_t evaluations_ = 0;
};

} // namespace mrock
