#pragma once

#include "integrators/numerics/state_scale.h"
#include "integrators/steppers/recurrence.h"
#include "integrators/steppers/time_stepper.h"

namespace mrock {

/// Estimates the error that the averaging makes, which ROCK2's estimate cannot see, and bounds eta
/// so that it stays within the tolerance.
///
/// The averaged force adds a defect d to y' on the support of f_F. The error then obeys
/// e' = (J_F + J_S) e + d, and has two parts:
///
///  - The lag, e_F = -J_F^{-1} d, is where the fast part holds it. It does not add up over steps.
///  - The drift, tau J_S e_F, is what the lag passes on to the slow part in a step. It does add up.
///    So it must be as small as ROCK2's true local error, which is sqrt(rtol) times its estimate.
///
/// The defect comes free with every step. The two parts take a short inner solve and two
/// evaluations of f, so they are measured now and then, and follow the defect's size in between.
///
/// The AveragingJudge owns one for each order of the averaged force. It calls estimate() after each
/// attempt with that force, and relax() after each accepted step with another.
class AveragingControl {
public:
  /// It reads each step from `step`, and adds its own work to `evaluations`. All three must outlive
  /// it.
  AveragingControl(SplitSystem &system, const StepResult &step, Evaluations &evaluations)
      : system_(system), step_(step), evaluations_(evaluations)
  {}

  /// A step with a larger estimate is rejected.
  static constexpr double largest_accepted_error = 1.5;

  /// The averaging error of the multirate step that has just been attempted, in units of the
  /// tolerance. It also moves the bound on eta.
  double estimate(const StepPlan &plan, const Interval &interval, double fast_radius,
                  const Tolerances &tolerance);

  /// Loosens the bound after a step with another force, so that this one gets another try in time.
  void relax() { max_eta_ *= 1.02; }

  /// Makes the next estimate measure the lag and the drift. The bound on eta stays as a first
  /// guess.
  void forget() { stages_until_measurement_ = 0; }

  [[nodiscard]] double max_eta() const { return max_eta_; }

  void archive(const Archive &archive)
  {
    archive("max_eta", max_eta_);
    archive("lag_per_defect", lag_per_defect_);
    archive("drift_per_defect", drift_per_defect_);
    archive("stages_until_measurement", stages_until_measurement_);
  }

private:
  /// Sets the lag from the defect.
  void settle(const StepPlan &plan, double fast_radius);
  void measure(const StepPlan &plan, const Interval &interval, double fast_radius,
               const Tolerances &tolerance, double defect_size);

  SplitSystem &system_;
  const StepResult &step_;
  Evaluations &evaluations_;
  double max_eta_ = std::numeric_limits<double>::infinity();

  /// The lag and the rate of the drift at the last measurement, over the size of the defect then.
  double lag_per_defect_ = 0;
  double drift_per_defect_ = 0;
  unsigned stages_until_measurement_ = 0;

  RecurrenceRunner runner_;
  std::vector<double> defect_, lag_, fast_response_, shifted_, force_, shifted_force_;
};

} // namespace mrock
