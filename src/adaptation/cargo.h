#pragma once

#include "adaptation/interpolation.h"
#include "base/snapshot.h"
#include "physics/operators.h"

namespace mrock {

/// What a run takes along to another mesh: its numbers, and blocks of its fields. The
/// state is held as u and the liquid fraction, since its unit differs from one material to the
/// next. All functions are collective.
class Cargo {
public:
  /// From the snapshot of a run with these operators.
  Cargo(Snapshot run, const FieldKinds &kinds, Operators &operators);

  /// Its numbers, and the fields that are no part of the state.
  [[nodiscard]] const Snapshot &snapshot() const { return snapshot_; }

  /// Prepares for a mesh that has gained or lost cells. For each species, `added_values` has the u
  /// of the new cells at their vertices, and NaN at the others. It is empty if none have come.
  void expect_other_cells(const Operators &operators, std::vector<FieldBlock> added_values);
  [[nodiscard]] bool expects_other_cells() const { return expects_other_cells_; }

  /// The snapshot for the operators on another mesh. Each species keeps its bounds. With the same
  /// material it keeps its heat. Otherwise each vertex keeps its u, or mixes its heat with that of
  /// the new cells.
  [[nodiscard]] Snapshot unload(const Interpolation::Sources &sources,
                                const Operators &operators) const;

  [[nodiscard]] double heat(std::size_t species) const { return species_[species].heat; }

private:
  struct Content {
    std::vector<double> u, melted; ///< the second is empty without a latent heat
    double heat = 0;
    double mass = 0;
    std::vector<double> added_values = {};
    /// Of heat at each vertex, over what it would hold at that value.
    std::vector<double> surplus = {};
    std::vector<double> potential = {}; ///< u over its solubility, if it has one

    /// The same at the vertices of a map. It has the fields that it has on any process.
    [[nodiscard]] Content fetched(const VertexMap &map, const Communicator &processes) const;
  };
  using Places = std::span<const Interpolation::Place>;

  /// Empty if the species has none.
  [[nodiscard]] std::vector<double> solubilities_at(std::span<const Content> contents,
                                                    Places places, const Equation &equation) const;
  [[nodiscard]] std::vector<double> state_of(std::span<const Content> contents, std::size_t species,
                                             Places places, const Equation &equation) const;

  Snapshot snapshot_; ///< without the state, and without what can be found again
  FieldKinds kinds_;
  std::vector<Content> species_;
  bool expects_other_cells_ = false;
};

} // namespace mrock
