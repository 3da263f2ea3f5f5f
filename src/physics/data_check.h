#pragma once

#include "physics/operators.h"

namespace mrock {

/// Finds data that are not valid at a state, such as a conductivity that has become negative. The
/// errors of the steps may take the solution a little beyond the domain of a formula, so this keeps
/// the range that the solution has had, and allows a small share of it. Call start() for a new
/// run, or else archive(). The functions that look for a fault are collective.
class DataCheck {
public:
  /// The operators must outlive this.
  DataCheck(Operators &operators, double relative_tolerance);

  /// Sets the prescribed rows of the initial state. Throws InputError if the data are not valid
  /// there.
  void start(const Range &times, std::span<double> state);

  /// The same on all processes; see Equation::find_fault().
  [[nodiscard]] std::string find_fault(double t, std::span<const double> state, bool is_thorough);

  /// Takes note of the range of each species after a step.
  void record(std::span<const Range> values);

  [[nodiscard]] const std::vector<Range> &values_at_start() const { return at_start_; }
  [[nodiscard]] const std::vector<Range> &values_so_far() const { return so_far_; }
  [[nodiscard]] const std::vector<Range> &values_now() const { return now_; }

  /// A value beyond these is the fault of the mesh, and need not be in the domain of a formula.
  void set_plausible_values(const Range &values) { plausible_ = values; }

  void archive(const Archive &archive);

private:
  void require_some_change(double t, std::span<const double> state);

  Operators &operators_;
  double slack_share_;
  std::vector<Range> at_start_, so_far_, now_;
  Range plausible_ = Range::everything();
};

} // namespace mrock
