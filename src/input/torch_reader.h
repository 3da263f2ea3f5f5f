#pragma once

#include "input/value_reader.h"
#include "model/settings.h"

namespace mrock {

/// What a Torch stands for, as formulas.
struct Torch {
  Formula source;                          ///< Goldak's double ellipsoid on its path
  double foot = HUGE_VAL;                  ///< of its first bead, if that brings all cells above
  std::optional<CellConditions> bead = {}; ///< for the cells that it lays down
};

/// Throws InputError.
Torch read_torch(const Section &section, const ValueReader &read, double start_time);

} // namespace mrock
