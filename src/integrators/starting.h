#pragma once

#include "integrators/error_scale.h"
#include "integrators/planner.h"

namespace mrock {

/// How large the data will make the solution within `window`, from one first-order step. Zero if it
/// would not be much above `known_size`, or if the step cannot be trusted.
///
/// Growth that feeds on the solution itself does not count, since it would amplify errors too.
double forecast_size(SplitSystem &system, Stepper &stepper, const Planner &planner,
                     const Interval &window, std::span<double> y, double known_size);

/// A first step size within `window`, from y'' as a short Euler step shows it.
double first_step_size(SplitSystem &system, Stepper &stepper, double radius, const Interval &window,
                       std::span<double> y, const Tolerance &tolerance);

} // namespace mrock
