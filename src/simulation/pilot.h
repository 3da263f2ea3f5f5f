#pragma once

#include "adaptation/mesh_forest.h"
#include "mesh/interpolation_errors.h"
#include "simulation/simulation.h"
#include "space/domain/domain.h"

namespace mrock {

/// Takes a run through a slab of time, and finds out what its mesh has lacked on the way. All
/// functions are collective.
class Pilot {
public:
  /// Both must outlive this. The `aim` is the error of interpolation that each species may have, as
  /// a share of its range, which is at least that in `ranges`.
  Pilot(Simulation &run, const ForestMesh &mesh, double aim, std::vector<double> ranges);

  /// Counts in the present state.
  void look(double weight = 1);

  /// Steps to that time, or until the condition holds. Returns whether it does. The run has just
  /// begun, or
  /// has been changed from outside, if it `has_jumped`.
  bool fly_to(double end, const std::optional<StopSettings> &stop_when, bool has_jumped);

  /// Whether the run has met data that are narrower than its cells, which its solution cannot show.
  [[nodiscard]] bool has_met_narrow_data() const
  {
    return run_.processes().any(!run_.notices().narrow_places.empty());
  }

  /// As in Marking, for these ranges of the species. None asks for leaves below its `smallest`.
  [[nodiscard]] std::vector<double> demands(std::span<const double> ranges,
                                            std::span<const double> smallest) const;
  [[nodiscard]] std::vector<double> holds(std::span<const double> ranges) const;

private:
  /// The largest change of a species since the latest look, over its range.
  [[nodiscard]] double change();

  /// Whether the values of a species have drawn together since the data have last jumped.
  [[nodiscard]] bool is_receding();

  Simulation &run_;
  const ForestMesh &mesh_;
  ForestErrors errors_of_{mesh_};
  double aim_;
  std::vector<double> ranges_;
  std::vector<std::vector<double>> errors_; ///< of each species in each leaf
  std::vector<double> seen_;                ///< u at the latest look
  std::shared_ptr<const Embedding> seen_cells_;
  std::vector<double> largest_spreads_;
  bool has_stepped_ = false;
};

} // namespace mrock
