#pragma once

#include "base/index.h"
#include "base/input_error.h"
#include "base/snapshot.h"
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
  std::span<const Index> numbers; ///< of its vertices, whatever the partition
  std::size_t species = 1;        ///< the unknowns at each
  Communicator processes;
};

/// A field with a value for each vertex of each of these species, from those of all processes.
/// Collective.
std::vector<double> whole_field(std::span<const double> own, std::size_t species,
                                const Layout &layout);

/// The state with whole fields. It does not depend on the partition.
/// Collective.
Snapshot gathered(State state, const Layout &layout);

/// Replaces the values of a state by this process's part of whole ones, as far as there are any.
/// Collective. Throws InputError, at `origin`, for a field of the wrong size.
void scatter(const Snapshot &whole, State &state, const Layout &layout, const Origin &origin);

} // namespace mrock
