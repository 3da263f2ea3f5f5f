#pragma once

#include "integrators/roles.h"
#include "physics/operators.h"

namespace mrock {

/// Sets the heat that a run has gained against the heat that it has been supplied with.
///
/// Sources and fluxes that do not depend on u are integrated in time apart from the steps, so data
/// that the steps miss show in the balance. The others count as the stages have met them. The flow
/// through prescribed values is what the whole force has added beyond all those. That leaves out
/// the averaging, which does not conserve heat.
class HeatLedger {
public:
  /// Enters a step, whose stages and whose averaging have supplied this heat on all processes. The
  /// search for a steady state counts as one step. Collective.
  void add(Operators &operators, const AcceptedStep &step, const HeatSupply &in_stages,
           double by_averaging, bool is_steady);

  /// The heat gained less the heat supplied, over the largest term. The heat that one part of the
  /// mesh has passed to another counts as a term, since it is the only one in an insulated body.
  [[nodiscard]] double balance() const;

  void archive(const Archive &archive);

private:
  double imbalance_ = 0;

  /// Each is a sum of absolute values over the steps.
  double gained_ = 0;
  double moved_ = 0;
  double by_data_ = 0;
  double by_solution_ = 0;
  double by_boundary_ = 0;
};

} // namespace mrock
