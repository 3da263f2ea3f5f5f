#include "integrators/steppers/rkc.h"

#include "base/assertions.h"
#include "integrators/steppers/step_work.h"

#include <cmath>

namespace mrock {

// R(z) = T_s(w0 + w1 z) / T_s(w0), with w0 = 1 + damping / s^2 = cosh(theta) and w1 such that
// R'(0) = 1. The stages are T_j(w0 + w1 z) / T_j(w0), and T_j(w0) = cosh(j theta).
Recurrence rkc_recurrence(unsigned s, double damping)
{
  MROCK_ASSERT(s >= 1 && damping >= 0, "RKC has a stage, and does not amplify");
  const double s_squared = static_cast<double>(s) * s;
  const double theta = 2 * std::asinh(std::sqrt(damping / (2 * s_squared)));
  const double w1 = damping > 0 ? std::sinh(theta) / (s * std::tanh(s * theta)) : 1 / s_squared;
  const auto chebyshev = [&](unsigned j) { return std::cosh(j * theta); };

  Recurrence rkc;
  rkc.stages.push_back({.mu = w1 / chebyshev(1), .kappa = 0});
  for (unsigned j = 2; j <= s; ++j)
    rkc.stages.push_back(
        {.mu = 2 * w1 * chebyshev(j - 1) / chebyshev(j), .kappa = chebyshev(j - 2) / chebyshev(j)});

  // The published bound, which holds for small damping, or else the exact end of the oscillation.
  rkc.stability_length =
      damping <= rkc_damping ? (2 - 4 * damping / 3) * s_squared : (1 + chebyshev(1)) / w1;
  return rkc;
}

unsigned rkc_stages(double length)
{
  return std::max(1U, static_cast<unsigned>(std::ceil(std::sqrt(length / rkc_beta))));
}

void Rkc1Scheme::take(StepWork &work) const
{
  work.run(rkc_recurrence(work.plan.s));
  std::fill(work.error.begin(), work.error.end(), 0.0);
  work.add_origin();
}

} // namespace mrock
