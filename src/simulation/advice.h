#pragma once

#include "simulation/problem.h"

/// Which method suits a problem. The times come from a rough model of the steps, in which the
/// solution starts to relax at each stop time, and follows the data as closely as they ask. They
/// use no clock, so the advice is the same on every machine.
namespace mrock {

/// A line for the user. Empty if the problem has no model.
std::string predicted_times(Problem &problem, const IntegratorSettings &settings);

/// A notice, if the run will take a while and Method = auto would be at least twice as fast.
std::vector<std::string> advice_on_the_method(Problem &problem, const IntegratorSettings &settings);

} // namespace mrock
