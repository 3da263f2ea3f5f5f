#pragma once

#include "adaptation/interpolation.h"
#include "base/snapshot.h"
#include "physics/operators.h"

namespace mrock {

/// What a run takes along to another mesh: its numbers, and its fields over the whole mesh. The
/// state is held as u and the liquid fraction, since its unit differs from one material to the
/// next. All functions are collective.
class Cargo {
public:
  /// From the snapshot of a run with these operators.
  Cargo(Snapshot run, const FieldKinds &kinds, Operators &operators);

  [[nodiscard]] const std::map<std::string, double> &numbers() const { return snapshot_.numbers; }

  /// The snapshot for the operators on another mesh. Each species keeps its heat, and its bounds.
  [[nodiscard]] Snapshot unload(const Interpolation &places, const Operators &operators) const;

  /// Prepares for new cells with these values of u: at the vertices of the present mesh, and of the
  /// next. They are NaN at those that the cells do not have.
  void expect_material(const Equation &equation, std::size_t species, std::span<const double> here,
                       std::vector<double> there);

  /// The same as unload(), for a mesh that has gained or lost cells. Each vertex keeps its u, or
  /// mixes its heat with that of the new cells.
  [[nodiscard]] Snapshot unload_on_a_part(const Interpolation &places,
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
  };

  [[nodiscard]] static std::vector<double>
  state_of(const Content &content, const Interpolation &places, const Equation &equation);

  [[nodiscard]] static std::vector<double>
  state_on_a_part(const Content &content, const Interpolation &places, const Equation &equation);

  [[nodiscard]] Snapshot unload(const Interpolation &places, const Operators &operators,
                                decltype(state_of) &rule) const;

  Snapshot snapshot_; ///< without the state, and without what can be found again
  FieldKinds kinds_;
  std::vector<Content> species_;
};

} // namespace mrock
