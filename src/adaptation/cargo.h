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

private:
  struct Content {
    std::vector<double> u, melted; ///< the second is empty without a latent heat
    double heat = 0;
    double mass = 0;
  };

  [[nodiscard]] static std::vector<double>
  state_of(const Content &content, const Interpolation &places, const Equation &equation);

  Snapshot snapshot_; ///< without the state, and without what can be found again
  FieldKinds kinds_;
  std::vector<Content> species_;
};

} // namespace mrock
