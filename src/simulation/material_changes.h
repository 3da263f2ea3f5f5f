#pragma once

#include "adaptation/presence.h"
#include "adaptation/timetable.h"
#include "base/whole_state.h"
#include "simulation/stop_condition.h"

namespace mrock {

class Simulation;

/// Adds cells to a run and removes them, as `Added when` and `Removed when` ask. The run's mesh has
/// only those that are there, so each change is a rebuild, and its surface is that of the moment.
/// It is the cells of the given mesh that come and go, with all that adaptation has cut them into.
///
/// The Simulation owns it. Each process holds the given mesh, and all functions are collective.
class MaterialChanges {
public:
  /// The run must outlive this. Throws InputError.
  MaterialChanges(Simulation &run, const MeshForest &forest,
                  const std::function<double(double)> &next_result);

  [[nodiscard]] std::vector<double> times() const;
  [[nodiscard]] Presence &presence() { return presence_; }

  /// Goes back to the cells that are there at the start.
  void reset();

  /// Makes the changes that are due.
  void prepare_step();

  /// The time of the next change that is known.
  [[nodiscard]] double next_time() const;

  /// The time in a step at which the solution first meets a condition for removal, if it does.
  /// Those cells then leave in the next prepare_step().
  std::optional<double> first_removal(const Range &step, const StopCondition::StateAt &state_at);

  void conclude() const;

  void archive(const Archive &archive);

  /// Loads from a checkpoint, whose run may have had another timetable. Throws InputError.
  void resume(const WholeState &whole, const Origin &origin);

private:
  using Status = Presence::Status;

  [[nodiscard]] std::vector<Index> cells_to_remove(double t, std::span<const double> y) const;
  void add(const Timetable::Event &event);
  void let_leave(std::span<const Index> cells);
  void remove_leaving_cells();

  /// For each species, its added value at the vertices that these cells have, and NaN elsewhere.
  [[nodiscard]] std::vector<FieldBlock> added_values(std::span<const Index> cells) const;

  /// Takes the run to the cells that are there now. The values are empty unless cells have come.
  void rebuild(std::vector<FieldBlock> values);

  Simulation &run_;
  const DiffusionSettings &settings_;
  AnyMesh given_;
  Presence presence_;
  Timetable timetable_;
  std::size_t next_event_ = 0;
  bool are_cells_leaving_ = false;
  bool watches_solution_ = false;
  double latest_removal_ = -HUGE_VAL; ///< by the solution
};

} // namespace mrock
