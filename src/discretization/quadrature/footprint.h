#pragma once

#include "discretization/processes.h"
#include "discretization/quadrature/element.h"

namespace mrock {

/// The cells or the faces on which an entry holds, as this process sees them.
struct Footprint {
  std::vector<Index> rows;      ///< their owned vertices, ascending
  std::vector<double> measures; ///< the integral of each one's shape function over them
  Elements elements;            ///< each is counted by the owner of its first vertex
  bool is_volume = true;
  Box box; ///< around those of all processes, and the run
  Index owned = 0;
  Processes processes;
};

/// What the quadrature has to tell the user. Its notices are the same on all processes.
struct QuadratureReport {
  std::vector<std::string> notices;
  std::string fault; ///< data that are not finite between the vertices, on this process
};

} // namespace mrock
