#pragma once

#include "input/value_reader.h"
#include "model/model.h"

namespace mrock {

/// Reads a Source into its two parts. This and the functions below throw InputError.
void read_source(const Entry &entry, const ValueReader &read, MaterialSettings &material);

/// Completes a species whose Capacity is zero, and its electrodes.
void settle_rest(Species &species);

/// Completes a species that has a Solubility anywhere.
void settle_solubility(Species &species);

} // namespace mrock
