#pragma once

#include "input/parameters.h"
#include "simulation/problem.h"

#include <iosfwd>

namespace mrock {

/// Where a run speaks. A null stream is silent.
struct Console {
  std::ostream *out = nullptr;
  std::ostream *notices = nullptr;
  bool is_terminal = false; ///< whether `out` can show progress
};

/// Reads all input, and prints the mesh, its names and the split. Writes no file.
/// `name` is that of the parameter file. Throws InputError.
void check(const Parameters &parameters, const std::string &name, const Console &console);

/// Solves the problem, writes its directory, and returns its summary.
/// Throws InputError, IntegrationError or OutputError.
Summary simulate(const Parameters &parameters, const std::string &name, const Console &console = {},
                 bool resumes = false);

} // namespace mrock
