#pragma once

#include "integrators/control/run.h"

namespace mrock {

/// A solution that starts from rest has no size yet, and measured against itself would take ever
/// so many steps. This lends the automatic tolerance the size that the data will give it.
///
/// The adaptive pace owns it. It calls renew() at each restart, renew_if_outgrown() before each
/// attempt, and observe() after it. A renewal overwrites the result of the run's latest attempt.
class ScaleForecast {
public:
  explicit ScaleForecast(Run &run) : run_(run) {}

  /// Looks ahead by one first-order step.
  void renew();

  /// Does so again, now and then, while the trials that it observes grow far beyond the scale.
  void renew_if_outgrown();
  void observe(const Trial &trial);
  void forget() { is_outgrown_ = false; }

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
  /// How far the data alone would take a component in a step of length tau.
  struct Reach {
    double known_size = 0;
    double size = 0;
    double tau = 0;
  };

  [[nodiscard]] std::vector<Reach> reach_of_the_data(const Interval &window, double longest) const;
  [[nodiscard]] std::vector<double> rest() const;
  void look_into(const Interval &window);

  Run &run_;
  bool is_outgrown_ = false;
  double latest_step_ = 0;
  std::size_t next_renewal_ = 0; ///< in attempted steps
};

/// A size for the next step, from y'' as a short Euler step shows it.
double first_step_size(Run &run);

} // namespace mrock
