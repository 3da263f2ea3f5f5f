#include "integrators/control/step_controller.h"

#include <algorithm>
#include <cmath>

namespace mrock {
namespace {

/// The next step aims below the tolerance, so that few are rejected.
constexpr double safety = 0.8;

/// One estimate says little about a step of a very different size.
constexpr double max_growth = 5;
constexpr double max_shrinking = 0.1;

/// Estimates below this say little about a trend: they may be rounding, or a sign change of y''.
constexpr double smallest_remembered_error = 1e-2;

} // namespace

double StepController::root(double x) const
{
  return p_ == 2 ? std::sqrt(x) : std::pow(x, 1.0 / p_);
}

void StepController::restart(double first_step)
{
  *this = StepController();
  proposal_ = first_step;
}

void StepController::accept(double tau, double error)
{
  double step = safety * tau / root(error);
  const bool is_memorable = error >= smallest_remembered_error;
  if (previous_step_ > 0 && is_memorable)
    step *= std::min(1.0, tau / previous_step_ * root(previous_error_ / error));

  // A step that was cut short, to end at a given time, does not hold back the next one.
  const double limit = rejected_ ? std::max(tau, proposal_) : std::max(max_growth * tau, proposal_);
  proposal_ = std::clamp(step, max_shrinking * tau, limit);
  previous_step_ = is_memorable ? tau : 0;
  previous_error_ = error;
  rejected_ = false;
}

void StepController::reject(double tau, double error)
{
  proposal_ = tau * std::max(max_shrinking, safety / root(error));
  previous_step_ = 0;
  rejected_ = true;
}

} // namespace mrock
