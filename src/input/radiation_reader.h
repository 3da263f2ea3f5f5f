#pragma once

#include "input/value_reader.h"
#include "model/settings.h"

namespace mrock {

/// Completes the boundaries that have an Emissivity. One in an Enclosure joins its Cavity, and any
/// other gets its exchange with the Ambient as a part of its flux. Throws InputError.
void read_radiation(const Parameters &parameters, const ValueReader &read,
                    DiffusionSettings &problem);

} // namespace mrock
