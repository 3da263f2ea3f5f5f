#pragma once

#include "space/domain/domain.h"

namespace mrock {

inline constexpr std::array pool_columns{"volume", "x_min", "x_max", "y_min",
                                         "y_max",  "z_min", "z_max"};

/// Those of the region in which u is above the level, with u linear in each cell. Its bounds are
/// NaN while there is none. Collective.
std::vector<double> measure_pool(const Domain &domain, std::span<const double> u, double level);

} // namespace mrock
