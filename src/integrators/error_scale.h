#pragma once

#include "base/snapshot.h"
#include "integrators/integrator_settings.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace mrock {

/// The error that each unknown may have: atol + rtol |y|.
struct Tolerance {
  double absolute = 0;
  double relative = 0;

  [[nodiscard]] double allowed(double y) const { return absolute + relative * std::abs(y); }
};

/// The size of the solution, which an automatic absolute tolerance follows.
///
/// It is the largest |y| so far. A solution that starts from nothing has no size yet, and measured
/// against itself would take ever so many steps. So for a while a forecast may stand in.
class ErrorScale {
public:
  explicit ErrorScale(const IntegratorSettings &settings)
      : absolute_(settings.absolute_tolerance), relative_(settings.relative_tolerance)
  {}

  void record(double magnitude)
  {
    magnitude_ = magnitude;
    largest_ = std::max(largest_, magnitude);
  }

  /// The largest |y| now, and in the run.
  [[nodiscard]] double magnitude() const { return magnitude_; }
  [[nodiscard]] double largest_so_far() const { return largest_; }

  void forecast(double size, double until)
  {
    forecast_ = size;
    forecast_end_ = until;
  }

  [[nodiscard]] double size(double t) const
  {
    return std::max(largest_, t < forecast_end_ ? forecast_ : 0);
  }

  /// The tolerance for a step from t to a state of the given size.
  [[nodiscard]] Tolerance tolerance(double t, double new_size) const
  {
    constexpr double smallest = 1e-290; // keeps 0 / 0 and subnormal numbers out of the norms
    const double automatic = relative_ * std::max(size(t), new_size) / 2;
    return {.absolute = std::max(absolute_.value_or(automatic), smallest), .relative = relative_};
  }

  void archive(const Archive &archive)
  {
    archive("size", magnitude_);
    archive("scale.largest", largest_);
    archive("scale.forecast", forecast_);
    archive("scale.forecast_end", forecast_end_);
  }

private:
  std::optional<double> absolute_;
  double relative_;
  double magnitude_ = 0;
  double largest_ = 0;
  double forecast_ = 0;
  double forecast_end_ = 0;
};

} // namespace mrock
