#pragma once

#include "physics/operators.h"

namespace mrock {

/// u at the start and at the end of a step, for all species.
struct SolutionEnds {
  std::span<const double> first, last;
};

/// A step that has been taken, and the scheme's estimate of its error.
struct EndedStep {
  Range times;
  std::span<const double> start;
  std::span<double> state, error;
  SolutionEnds u;

  /// The time after its last stage, times the rate of a typical row.
  double unseen;
};

/// Sets the prescribed rows of the state, and adds the errors that the scheme cannot see. Then
/// converts the estimates of a species whose state is its enthalpy, since the tolerance is meant
/// for u. There are the `values` of each species at the start, if the absolute tolerance follows
/// those.
/// Collective.
void complete_errors(Operators &operators, const EndedStep &step, std::span<const Range> values);

} // namespace mrock
