#pragma once

#include "integrators/run.h"

namespace mrock {

/// A solution that starts from rest has no size yet, and measured against itself would take ever
/// so many steps. This lends the automatic tolerance the size that the data will give it.
class ScaleForecast {
public:
  explicit ScaleForecast(Run &run) : run_(run) {}

  /// Looks ahead by one first-order step.
  void renew();

  /// Does so again, now and then, while the trials that it observes grow far beyond the scale.
  void renew_if_outgrown();
  void observe(const Trial &trial);

  /// A solution like t^p has the same relative error at any step size. If no forecast has found its
  /// size, this takes that of a rejected step which is short enough by now to be stable.
  void guess_from(const Trial &trial, double error, unsigned earlier_rejections);

  void archive(const Archive &archive)
  {
    archive("wants_forecast", is_outgrown_);
    archive("latest_step", latest_step_);
    archive("next_forecast", next_renewal_);
  }

private:
  struct Forecast {
    double size = 0;
    double end = 0;
  };

  [[nodiscard]] Forecast look_into(const Interval &window) const;

  Run &run_;
  bool is_outgrown_ = false;
  double latest_step_ = 0;
  std::size_t next_renewal_ = 0; ///< in attempted steps
};

/// A size for the next step, from y'' as a short Euler step shows it.
double first_step_size(Run &run);

} // namespace mrock
