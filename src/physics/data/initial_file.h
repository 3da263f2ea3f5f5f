#pragma once

#include "physics/data/body.h"
#include "space/domain/domain.h"

namespace mrock {

/// Interpolates the Initial file of the settings, if they have one. All processes must call this.
/// Throws InputError.
InitialField read_initial_field(const DiffusionSettings &settings, const Domain &domain,
                                const Assignments &assignments, double t);

} // namespace mrock
