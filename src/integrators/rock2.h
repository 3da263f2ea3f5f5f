#pragma once

#include "integrators/recurrence.h"

namespace mrock {

inline constexpr unsigned rock2_min_stages = 3;

/// ROCK2 with s stages: R(z) = (1 + 2 sigma1 z + sigma2 z^2) P_{s-2}(z).
struct Rock2 {
  double sigma1 = 0;
  double sigma2 = 0;
  Recurrence recurrence;
};

/// The method for any s >= 3, computed on first use.
const Rock2 &rock2(unsigned s);

/// The fewest stages with which ROCK2 is stable on [-length, 0].
unsigned rock2_stages(double length);

} // namespace mrock
