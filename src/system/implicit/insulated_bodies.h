#pragma once

#include "physics/operators.h"
#include "solvers/linear_system.h"

namespace mrock {

/// The connected parts of a mesh in which the supply of one species does not depend on the
/// solution. Such a body has a steady state only if that supply is zero, and it then keeps its
/// heat. All functions are collective.
class InsulatedBodies {
public:
  /// At a point of a step that has begun. Where the supply is so small that the mesh may be its
  /// cause, this gives a notice, and adds a term to the equation that takes it away.
  InsulatedBodies(Operators &operators, std::size_t species, const ForcePoint &point);

  [[nodiscard]] bool exist() const { return exist_; }

  /// Why there is no steady state. Empty if nothing stands in its way.
  [[nodiscard]] const std::string &obstacle() const { return obstacle_; }

  /// Whether each part of a system is closed, and is supplied with nothing. A conductivity that
  /// vanishes may part a body further.
  [[nodiscard]] std::vector<bool> among(const LinearSystem &system) const;

private:
  std::vector<bool> is_outlet_;
  std::vector<double> heats_; ///< that the data supply to each row
  bool exist_ = false;
  std::string obstacle_;
};

} // namespace mrock
