#pragma once

#include "integrators/steppers/recurrence.h"
#include "integrators/steppers/scheme.h"

namespace mrock {

/// The second-order Runge-Kutta-Chebyshev scheme of Sommeijer, Shampine and Verwer, with s stages.
///
/// Its stages are k_j = y + scale_j D_j, where D follows the plain recurrence of Chebyshev's
/// polynomials from zero, with the force f_0 + (f(k_j) - f_0) / scale_j. All but the first are of
/// second order, so it loses no order on stiff problems with moving data.
struct Rkc2 : ScaledRecurrence {
  explicit Rkc2(unsigned s, bool is_damped = false);
};

/// RKC2 as a Scheme. Its error estimate and its dense output come from a cubic through two inner
/// stages. A linear system takes all stages by itself, and may do so in single precision.
class Rkc2Scheme final : public Scheme {
public:
  explicit Rkc2Scheme(bool is_damped = false) : is_damped_(is_damped) {}

  [[nodiscard]] double stability_width() const override { return is_damped_ ? 1.8 : 0.18; }
  [[nodiscard]] const Scheme &damped() const override;

  /// The estimate needs two stages of second order before the last.
  [[nodiscard]] unsigned fewest_stages() const override { return 4; }
  [[nodiscard]] double stability_length(unsigned s) const override;
  [[nodiscard]] unsigned stages_for(double length) const override;
  void take(StepWork &work) const override;

  [[nodiscard]] unsigned estimate_order() const override { return 3; }
  [[nodiscard]] double estimate_weight(double tolerance) const override;
  [[nodiscard]] double natural_change(double tolerance) const override;
  [[nodiscard]] double rounding(unsigned s) const override;
  [[nodiscard]] std::optional<double> single_precision_error(unsigned s) const override;
  [[nodiscard]] bool has_dense_output() const override { return true; }

private:
  /// A little less than the true stability length, (1 + w0) / w1, over s^2 - 1.
  [[nodiscard]] double beta() const { return is_damped_ ? 0.537 : 0.653; }

  bool is_damped_;
};

} // namespace mrock
