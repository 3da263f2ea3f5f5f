#pragma once

#include "physics/operators.h"

namespace mrock {

/// What the costs of a step depend on, beside the settings.
struct OperatorTraits {
  int dim = 2;
  double rows = 0;      ///< on all processes
  double grid_rows = 0; ///< of those, the ones that the kernels take in runs
  bool is_linear = true;
  bool may_pin = false; ///< see RateSwitch
  bool has_varying_conductivity = false;
  bool is_swept_by_cells = false; ///< since no stencil serves that conductivity
  bool has_advection = false;
  bool has_cavity = false;
  bool has_solubility = false;
  bool solves_in_each_stage = false; ///< for species at rest
  bool is_worth_ordering = true;     ///< only to learn what its factors would cost
  double components = 1;
  double mobile_components = 1; ///< those that diffuse or flow
  double ranks = 1;             ///< that can share a sweep with profit
};

/// Collective.
OperatorTraits traits_of(const Operators &operators, bool is_mesh_short_lived = false,
                         bool do_resting_fields_change = false);

} // namespace mrock
