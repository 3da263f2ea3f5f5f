#pragma once

#include "mesh/mesh.h"
#include "model/settings.h"

#include <functional>

namespace mrock {

/// When each cell of a mesh arrives and leaves, as far as that does not depend on the solution.
///
/// Each event costs a rebuild. So the cells that a front reaches while it crosses less than one
/// cell go together, at the mean of their times, unless a frame lies between.
class Timetable {
public:
  /// Both must outlive this. `next_result` gives the first time of a frame or a row after a time.
  /// Throws InputError.
  Timetable(const AnyMesh &mesh, const DiffusionSettings &settings, const Range &run,
            const std::function<double(double)> &next_result);

  struct Event {
    double time = 0;
    bool is_arrival = true;
    std::vector<Index> cells = {}; ///< which share their conditions and their added values
  };

  /// Ascending in time.
  [[nodiscard]] const std::vector<Event> &events() const { return events_; }

  [[nodiscard]] bool is_there_at_start(Index cell) const { return is_there_at_start_[cell]; }

  /// Null unless the cell has a condition that depends on the solution.
  [[nodiscard]] const Formula *removal_by_solution(Label region) const;

  /// That of a species in a cell of this region.
  [[nodiscard]] const Formula &added_value(Label region, std::size_t species) const
  {
    return *rules_[region].values[species];
  }

  /// The conditions that never come true.
  [[nodiscard]] const std::vector<const Formula *> &idle_conditions() const { return idle_; }

private:
  struct Rule {
    const Formula *arrival = nullptr;
    const Formula *removal = nullptr;
    std::vector<const Formula *> values = {};
    bool operator==(const Rule &) const = default;
  };

  void assign_rules(const Labels &regions, const DiffusionSettings &settings);

  template <int dim>
  void add_events(const Mesh<dim> &mesh, const Rule &rule, bool is_arrival,
                  const std::function<double(double)> &next_result);

  Range run_;
  std::vector<Rule> rules_; ///< by label
  std::vector<bool> is_there_at_start_;
  std::vector<Event> events_;
  std::vector<const Formula *> idle_;
};

} // namespace mrock
