#pragma once

#include "model/settings.h"

/// Notices for tables that a run has looked up beyond their ends, one for each table.
///
/// Only an argument that depends on one variable is followed. A lookup that a condition in this
/// variable switches off does not count, as in `t < 60 ? load(t) : 0`; nor does an end that is
/// meant to be held, by LookupTable::Coverage.
namespace mrock {

/// For the tables in t, over these times.
std::vector<std::string> tables_left_in_time(const Settings &settings, const Range &times);

/// The values that a species or a variable of an ODE has had, by its number from 0. The name is the
/// label of the Material in whose cells they are wanted, or empty for the whole mesh. The range of
/// the whole mesh will do for a material too, but may then give a notice that is not needed.
using RangeOfUnknown = std::function<Range(std::size_t unknown, const std::string &material)>;

/// For the tables in u, in a species or in a variable of an ODE. It calls `range_of` only for
/// those, and in the same order on every process.
std::vector<std::string> tables_left_by_solution(const Settings &settings,
                                                 const RangeOfUnknown &range_of);

} // namespace mrock
