#pragma once

#include "base/index.h"
#include "base/input_error.h"
#include "base/snapshot.h"
#include "base/whole_state.h"
#include "parallel/communicator.h"
#include <span>

namespace mrock {

/// All that a simulation needs in order to go on: the time, the numbers of its controllers, and
/// named fields, each with its place and its rule of transfer. It holds no reference to anything,
/// and Simulation::rebuild() makes everything else from it. The fields are those of this process.
struct State {
  Snapshot values;
  FieldKinds kinds; ///< of each field

  [[nodiscard]] Archive saving() { return {values, Archive::Direction::save, {}, &kinds}; }
  [[nodiscard]] Archive loading() { return {values, Archive::Direction::load}; }
};

/// Where the rows of this process stand among those of all.
struct Layout {
  std::span<const GlobalIndex> numbers; ///< of its vertices, whatever the partition
  std::size_t species = 1;              ///< the unknowns at each
  Communicator processes;
};

/// The field of all processes, from one with a value for each vertex of each of these species.
/// Collective.
FieldStream whole_field(std::vector<double> own, std::size_t species, const Layout &layout);

/// This process's part of a field, which has a value for each vertex of some species. Collective.
std::vector<double> own_part(const FieldStream &whole, const Layout &layout);

/// Collective.
WholeState gathered(State state, const Layout &layout);

/// Replaces the values of a state by this process's part of whole ones, as far as there are any.
/// Collective. Throws InputError, at `origin`, for a field of the wrong size.
void scatter(const WholeState &whole, State &state, const Layout &layout, const Origin &origin);

} // namespace mrock
