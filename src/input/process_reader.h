#pragma once

#include "input/torch_reader.h"

/// What a process does to a part: the cells that it adds and removes, and the heat of its torches.
/// Both functions throw InputError.
namespace mrock {

void read_cell_conditions(const Parameters &parameters, const ValueReader &read,
                          std::span<const Torch> torches, DiffusionSettings &problem);

/// Adds it to the source of every material.
void add_source(const Formula &source, Model &model);

} // namespace mrock
