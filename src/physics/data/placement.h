#pragma once

#include "base/notices.h"
#include "model/assignments.h"
#include "space/quadrature/data_lumper.h"
#include "space/space.h"

namespace mrock {

/// What the operators of a run are built from, beside the Calibration. All of it must outlive them.
struct Setup {
  const Space &space;
  const Model &model;
  const SolverOptions &options;
  Range times; ///< of the whole run
  Studies &studies;
  Notices &notices;
  double now = times.low; ///< the time whose conditions say which values are prescribed

  /// The species that have their equations. The others are inert.
  enum class Part { all, in_motion, at_rest };
  Part part = Part::all;
};

/// One species of the model on the space: where each of its entries holds, and the quadrature by
/// which their formulas are lumped there. The functions that give a footprint are collective.
class Placement {
public:
  /// A face, with the condition that the species has on it.
  struct PlacedFace : Face {
    const BoundarySettings *condition; ///< may be null
  };

  /// Throws InputError for a name that the mesh lacks, and for two entries that claim one place.
  Placement(const Setup &setup, const Species &species);
  Placement(const Placement &) = delete;

  [[nodiscard]] const Space &space() const { return space_; }
  [[nodiscard]] const Species &species() const { return species_; }
  [[nodiscard]] const Assignments &assignments() const { return assignments_; }
  [[nodiscard]] bool is_inert() const { return is_inert_; }

  /// See phases_of().
  [[nodiscard]] const std::vector<Index> &phases() const { return phases_; }

  [[nodiscard]] const Range &times() const { return times_; }
  [[nodiscard]] double now() const { return now_; }
  [[nodiscard]] Studies &studies() const { return context_.studies; }
  [[nodiscard]] Notices &notices() const { return context_.notices; }

  /// Those that are outer, or have a condition.
  [[nodiscard]] const std::vector<PlacedFace> &faces() const { return faces_; }

  /// The boundary conditions, with that for all other faces last.
  [[nodiscard]] std::vector<const BoundarySettings *> conditions() const;

  [[nodiscard]] Footprint footprint(const BoundarySettings &condition) const;
  [[nodiscard]] Footprint footprint(const BoundarySettings &condition, Index phase) const;
  [[nodiscard]] Footprint footprint(const std::vector<bool> &has_label) const
  {
    return space_.of_cells(has_label, times_);
  }

  /// This and the footprint must outlive the lumper.
  [[nodiscard]] DataLumper lumper(const Formula &formula, const Footprint &footprint);

  /// A message on data that a lumper has found not to be finite between the vertices of this
  /// process.
  [[nodiscard]] const std::string &quadrature_fault() const { return context_.fault; }

private:
  void check_group_named_all() const;

  const Space &space_;
  const Species &species_;
  Range times_;
  double now_;
  Assignments assignments_;
  bool is_inert_;
  std::vector<Index> phases_;
  std::vector<PlacedFace> faces_;
  QuadratureContext context_;
};

/// Calls work(entry, has_label) for each distinct entry of a list by label.
template <typename Entry, typename Work>
void for_each_distinct(const std::vector<Entry> &entries, const Work &work)
{
  for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
    if (std::find(entries.begin(), entry, *entry) != entry)
      continue;
    std::vector<bool> has_label;
    has_label.reserve(entries.size());
    for (const Entry &other : entries)
      has_label.push_back(other == *entry);
    work(*entry, has_label);
  }
}

} // namespace mrock
