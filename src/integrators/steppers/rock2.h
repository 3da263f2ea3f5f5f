#pragma once

#include "integrators/steppers/recurrence.h"
#include "integrators/steppers/scheme.h"

namespace mrock {

/// One stage of the orthogonal polynomial, and the two finishing ones.
inline constexpr unsigned rock2_min_stages = 3;

/// ROCK2 with s stages: R(z) = (1 + 2 sigma1 z + sigma2 z^2) P_{s-2}(z).
struct Rock2 {
  double sigma1 = 0;
  double sigma2 = 0;
  Recurrence recurrence;
  double error_factor = 0; ///< the estimate is this multiple of k_s - 2 k_{s-1} + k_{s-2}
};

/// The method for any s >= 3, computed on first use.
const Rock2 &rock2(unsigned s);

/// ROCK2 with a damping of about 0.3 in place of 0.95, which leaves it two thirds of its length.
const Rock2 &damped_rock2(unsigned s);

/// Its stability length. This is quick for any s, whereas the method takes some milliseconds.
double rock2_length(unsigned s);

/// The fewest stages with which ROCK2 is stable on [-length, 0].
unsigned rock2_stages(double length);

/// ROCK2 as a Scheme. The coefficients for each s are computed once, and shared by all threads.
class Rock2Scheme : public Scheme {
public:
  [[nodiscard]] double stability_width() const override { return 0.08; }
  [[nodiscard]] const Scheme &damped() const override;
  [[nodiscard]] unsigned fewest_stages() const override { return rock2_min_stages; }
  [[nodiscard]] double stability_length(unsigned s) const override { return rock2_length(s); }
  [[nodiscard]] unsigned stages_for(double length) const override { return rock2_stages(length); }
  void take(StepWork &work) const override;

  /// The estimate is the correction that the last stage makes.
  [[nodiscard]] unsigned estimate_order() const override { return 2; }
  [[nodiscard]] double natural_change(double tolerance) const override;
  [[nodiscard]] double rounding(unsigned s) const override;
  /// See LinearRock2.
  [[nodiscard]] std::optional<double> single_precision_error(unsigned s) const override;
  [[nodiscard]] double fewest_unknowns_for_single_precision() const override { return 10'000; }

private:
  [[nodiscard]] virtual const Rock2 &method(unsigned s) const { return rock2(s); }
};

} // namespace mrock
