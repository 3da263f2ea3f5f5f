#pragma once

#include "formulas/expression.h"

namespace mrock {

/// The times between `begin` and `end` at which a comparison, floor or sign in the variable `time`
/// alone changes its value, or a table bends. They are found by bounds, however close they lie.
std::vector<double> switch_times(const Expression &expression, unsigned time, double begin,
                                 double end);

/// Those of all the expressions, ascending and distinct. The effort of one call is bounded.
std::vector<double> switch_times(std::span<const Expression> expressions, unsigned time,
                                 double begin, double end);

} // namespace mrock
