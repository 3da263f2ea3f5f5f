#pragma once

#include "physics/terms/force_term.h"
#include "space/domain/domain.h"

namespace mrock {

/// A term that reads the solution beyond one vertex, and so is none of the Reactions. The radii and
/// the implicit solves learn of it through these functions, which are collective.
class SolutionTerm : public ForceTerm {
public:
  /// Prepares add_heat() for this point.
  virtual void prepare_report(const ForcePoint &point) = 0;

  /// The part of the latest add_to() that has gone into the volume, prescribed rows included.
  [[nodiscard]] virtual double latest_source() const { return 0; }

  /// Marks the rows at which it may change the heat of a body.
  virtual void mark_rows(RowFlags &is_marked) const = 0;

  /// Adds the derivative of each row's rate by its own u, which is not positive. With the coupling,
  /// no eigenvalue is more than twice the largest of those.
  virtual void add_slopes(const ForcePoint & /*point*/, std::span<double> /*slopes*/) {}

  /// Whether implicit steps need the rest of its Jacobian. The second adds that, times a change of
  /// u.
  [[nodiscard]] virtual bool has_coupling() const { return false; }
  virtual void add_coupling(const ForcePoint & /*point*/, std::span<const double> /*change*/,
                            std::span<double> /*rates*/)
  {}
};

} // namespace mrock
