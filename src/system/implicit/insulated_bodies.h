#pragma once

#include "physics/equation/equation.h"
#include "solvers/linear_system.h"

namespace mrock {

/// The connected parts of a mesh whose supply of heat does not depend on the solution. Such a body
/// has a steady state only if that supply is zero, and it then keeps its heat. All processes must
/// call each function.
class InsulatedBodies {
public:
  /// `frozen` is the system of the equation at this point. It gives a notice if there may be no
  /// steady
  /// state. Throws IntegrationError for a body whose steady state depends on its enthalpy.
  InsulatedBodies(Equation &equation, const ForcePoint &point, const LinearSystem &frozen);

  /// Why there is no steady state. Empty if nothing stands in its way.
  [[nodiscard]] const std::string &obstacle() const { return obstacle_; }

  /// Whether each of these parts is the whole of such a body.
  [[nodiscard]] std::vector<bool> among(const ConnectedParts &parts) const;

private:
  std::vector<double> sizes_; ///< of each row's body, in rows; zero if it is not insulated
  std::string obstacle_;
};

} // namespace mrock
