#pragma once

#include "input/value_reader.h"
#include "model/model.h"

/// What the subsection Output asks of each species. Both functions throw InputError.
namespace mrock {

FrameArrays read_arrays(const Section &output, const ValueReader &read);

/// Each species that melts has a pool of its own. Where none does, they all take the given one.
void settle_pools(const Section &output, Model &model);

} // namespace mrock
