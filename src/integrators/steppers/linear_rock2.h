#pragma once

#include "integrators/steppers/recurrence.h"
#include "integrators/steppers/rock2.h"

namespace mrock {

/// ROCK2 for a linear system, in an order of operations that single precision can bear.
///
/// The two finishing stages of ROCK2 multiply the rounding of all others by (tau rho)^2. But its
/// polynomial is R = (1 + Q) / 2, where Q has only real roots. The orthogonal polynomials on those
/// roots lead to Q by a recurrence in which all stages stay small.
class LinearRock2 : public ScaledRecurrence {
public:
  explicit LinearRock2(const Rock2 &method);

  /// That of a method from rock2(), computed on first use.
  static const LinearRock2 &of(const Rock2 &method);

  /// As in Scheme. The estimate is the same multiple of tau^2 y'' as that of ROCK2.
  void take(StepWork &work) const;

private:
  std::size_t middle_ = 0;  ///< the stage that the estimate compares the result with
  double ratio_ = 0;        ///< of those two, in their terms of first order
  double error_factor_ = 0; ///< on what is then left
};

} // namespace mrock
