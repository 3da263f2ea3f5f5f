#pragma once

#include "integrators/numerics/anderson.h"
#include "integrators/numerics/state_scale.h"
#include "integrators/split_system.h"

#include <utility>

namespace mrock {

/// The equation D = known + a f(t, y + D) for an increment D.
struct ImplicitStage {
  double t = 0;
  double a = 0;
  double lasting_a = 0; ///< see ImplicitRole
  std::span<const double> y, known;

  Tolerances tolerance;      ///< of the iteration
  double expected_error = 0; ///< of the guess, in units of that
  unsigned most_iterations = 12;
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

  /// Of the latest solve.
  [[nodiscard]] unsigned iterations() const { return iterations_; }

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
  std::size_t evaluations_ = 0;
};

} // namespace mrock
