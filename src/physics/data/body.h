#pragma once

#include "model/assignments.h"
#include "space/quadrature/footprint.h"

namespace mrock {

struct LumpedData;

/// u at the rows as an earlier run has left it, and how far each has melted.
struct InitialField {
  std::vector<double> u, liquid_fraction; ///< both empty if there is none
  const Formula *replaced = nullptr;      ///< the initial value whose place it takes
  std::string identity, notice;
};

/// The cells of one substance, and what they hold of each row of their footprint.
struct Body {
  /// A term f(x) g(u) of the capacity.
  struct Capacity {
    Formula law; ///< g, over its value at the reference
    std::vector<double> shares;
  };

  Substance substance;
  Footprint footprint;
  double reference = 0;             ///< the value of u at which the mass is taken
  std::vector<Capacity> capacities; ///< none if it does not depend on u
  std::vector<double> mass, initial_values;
  std::vector<double> latent_heat; ///< empty if there is none
};

/// Fills the bodies of the data, which have their footprints, at the start of a run. All processes
/// must call this. Throws InputError.
void lump_bodies(LumpedData &data, const InitialField &field, double t);

} // namespace mrock
