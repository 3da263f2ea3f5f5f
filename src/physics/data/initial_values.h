#pragma once

#include "physics/data/calibration.h"
#include "physics/data/placement.h"

namespace mrock {

/// The values of one species at the start of a run, at the rows of this process.
struct InitialValues {
  std::vector<double> u;                    ///< where bodies meet, their mean by mass
  std::vector<std::vector<double>> by_body; ///< at the rows of the footprint of each
  std::vector<double> melted; ///< the liquid fraction in an initial file, if there is one
  std::string file_identity;  ///< of that file
};

/// What a run begins with. Only the calibration is needed once the state has been made.
struct Start {
  std::vector<InitialValues> values; ///< of each species
  Calibration calibration;
};

/// Evaluates the initial values of a model, or reads them from its files. Collective. Throws
/// InputError for a value that is not finite.
Start evaluate_initial_values(const Setup &setup);

} // namespace mrock
