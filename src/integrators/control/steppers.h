#pragma once

#include "integrators/steppers/time_stepper.h"

namespace mrock {

/// Owns the TimeSteppers of a run, and passes each attempt to the one that its plan asks for.
///
/// There is always a stabilized stepper, since even an implicit run may look ahead or fall back
/// with it. There is an implicit one if the method has that and the system can solve. A stepper is
/// restarted when the other has moved the run on, so each sees an unbroken sequence of its own
/// steps. The order of calls is that of a TimeStepper.
class Steppers {
public:
  Steppers(SplitSystem &system, Method method, bool hands_over = false);

  [[nodiscard]] bool has_implicit() const { return implicit_ != nullptr; }

  /// The plan of an implicit step, if there is such a stepper.
  [[nodiscard]] StepPlan implicit_plan() const { return {family_->method}; }

  [[nodiscard]] const TimeStepper &of_kind(bool is_implicit) const
  {
    return is_implicit ? *implicit_ : *stabilized_;
  }

  void attempt(const StepRequest &request, StepResult &result);
  void accept(const StepResult &result);
  void reject() { latest_->reject(); }
  void restart();
  void archive(const Archive &archive);

  [[nodiscard]] bool is_latest_implicit() const { return latest_ == implicit_.get(); }

  /// The stepper of the latest attempt, and its interval. That is empty before the first attempt,
  /// and after forget_latest().
  [[nodiscard]] const TimeStepper &latest() const { return *latest_; }
  [[nodiscard]] const std::optional<Interval> &latest_interval() const { return latest_interval_; }
  void forget_latest() { latest_interval_.reset(); }

private:
  const ImplicitFamily *family_;
  std::unique_ptr<TimeStepper> stabilized_;
  std::unique_ptr<TimeStepper> implicit_;
  TimeStepper *latest_;
  std::optional<Interval> latest_interval_;
};

} // namespace mrock
