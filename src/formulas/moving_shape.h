#pragma once

#include "formulas/signal.h"
#include "formulas/time_slices.h"

namespace mrock {

/// A part of the data that moves or changes its shape, as a beam does.
///
/// Its cover at a time is the integral of its absolute value over space. Its sweep in a step is the
/// integral of how much it varies at each point. A step resolves it if the sweep is not much more
/// than the cover in the middle of the step, or carries next to no energy.
class MovingShape {
public:
  /// `whole` holds the mesh and the run.
  MovingShape(Expression formula, const VariableBox &whole);

  MovingShape(const MovingShape &) = delete;

  Finding check(const Range &step);
  bool is_resolved_by(const Range &step) { return survey(step).finding == Finding::resolved; }

private:
  /// Integrals over a part of space, as shares of the whole volume.
  struct Integrals {
    double most_sweep = 0;
    double sweep_at_centres = 0;
    double least_cover = 0;
    double most_cover = 0;
    double cover_at_centres = 0;
    Finding finding = Finding::unknown;
  };
  struct Part {
    VariableBox box;
    Enclosure enclosure;
    Integrals integrals;
  };

  Part look_at(VariableBox box, const Range &step);
  Integrals survey(const Range &step);

  Encloser formula_;
  VariableBox whole_;
  TimeSlices slices_;
  double peak_ = 0;
  double negligible_value_ = 0;
  double negligible_energy_ = 0;
};

} // namespace mrock
