#pragma once

#include "base/assertions.h"
#include "model/assignments.h"
#include <algorithm>
#include <map>

namespace mrock {

/// What is decided for one species from its initial values, once, and then holds for the whole run.
/// The state is measured in these terms, so it keeps its meaning when the operators are rebuilt,
/// and they never need to see the initial values.
struct SpeciesCalibration {
  /// How the mass of the cells of one substance is lumped.
  struct Mass {
    Substance substance;
    double reference = 0;      ///< the value of u at which the capacity is taken
    double share_of_means = 0; ///< from 0, the usual lumping, to 1, means of the capacity
  };

  std::vector<Mass> masses;
  Range initial_values = Range::nothing(); ///< the finite ones, on all processes

  /// The least initial value at a free row of the cells or contacts with each conductivity.
  std::map<const TensorFormula *, double> lowest_values;

  [[nodiscard]] const Mass &mass_of(const Substance &substance) const
  {
    const auto found = std::ranges::find(masses, substance, &Mass::substance);
    MROCK_ASSERT(found != masses.end(), "each substance on the mesh has been calibrated");
    return *found;
  }
};

/// One for each species of the model.
using Calibration = std::vector<SpeciesCalibration>;

} // namespace mrock
