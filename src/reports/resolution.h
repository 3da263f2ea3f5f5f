#pragma once

#include "physics/equation/equation.h"

namespace mrock {

/// Tells whether a mesh is far too coarse for one species, at a small share of the cost of any run.
/// It keeps the frame in which the values differ most, and looks at that one alone. Both functions
/// are collective.
class Resolution {
public:
  void record(std::span<const double> u, const Communicator &processes);

  /// A notice, or nothing. `range` is that of the values over the whole run.
  [[nodiscard]] std::string doubt(const Equation &equation, double range, bool amplifies) const;

private:
  double spread_ = 0;
  std::vector<double> u_;
};

/// Sets NaN where no conducting cell touches a field at rest, which has no meaning there.
/// Collective.
void blank_insulators(const Equation &equation, std::span<double> u);

/// For each row with a flux, the error of interpolation across the face, from the heat that the row
/// keeps of it. That shows a layer which is far thinner than the cells, as the values cannot. It is
/// for a point that the reports have read, and collective.
std::vector<double> errors_under_fluxes(Equation &equation, const ForcePoint &point);

/// The rows at which prescribed values differ by more than `jump` within a cell that is smaller
/// than `size`. `u` has the ghosts too. Collective.
RowFlags jumps_of_prescribed_values(const Equation &equation, std::span<const double> u,
                                    double jump, double size = HUGE_VAL);

} // namespace mrock
