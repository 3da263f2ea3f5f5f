#pragma once

#include "integrators/steppers/recurrence.h"
#include "integrators/steppers/scheme.h"

namespace mrock {

/// The damping parameter of RKC, as an outer method and in the inner solves.
inline constexpr double rkc_damping = 0.05;

/// RKC with that damping and s stages is stable on [-rkc_beta s^2, 0].
inline constexpr double rkc_beta = 2 - 4 * rkc_damping / 3;

/// The first-order Runge-Kutta-Chebyshev method with s >= 1 stages.
Recurrence rkc_recurrence(unsigned s, double damping = rkc_damping);

/// The fewest stages with which RKC is stable on [-length, 0].
unsigned rkc_stages(double length);

/// First-order RKC as a Scheme. It has no error estimate, so it takes fixed steps only.
class Rkc1Scheme final : public Scheme {
public:
  [[nodiscard]] unsigned fewest_stages() const override { return 1; }
  [[nodiscard]] double stability_length(unsigned s) const override { return rkc_beta * s * s; }
  [[nodiscard]] unsigned stages_for(double length) const override { return rkc_stages(length); }
  void take(StepWork &work) const override;
};

} // namespace mrock
