#pragma once

#include "input/torch_reader.h"

/// What a process does to a part: the cells that it adds and removes, and the heat of its torches.
/// All functions throw InputError.
namespace mrock {

void read_cell_conditions(const Parameters &parameters, const ValueReader &read,
                          std::span<const Torch> torches, DiffusionSettings &problem);

/// That of an entry which depends on `peak`. Null if none does.
const Place *place_of_a_peak(const Species &species);

/// Refuses a peak in a steady state, and cells that would arrive with a value that nobody has
/// given.
void check_history(const Parameters &parameters, const DiffusionSettings &problem);

/// Adds it to the source of every material.
void add_source(const Formula &source, Model &model);

} // namespace mrock
