#pragma once

#include "integrators/roles.h"

namespace mrock {

/// The system y' = f(t, y) = f_F(t, y) + f_S(t, y), as the integrators see it. Its functions are
/// explained with its roles, in roles.h. Five of them have no default: stage(), fast_support(),
/// begin_inner_solves(), inner_stage() and spectral_radii().
///
/// Vectors hold the unknowns that this process owns. Whatever involves other processes happens
/// inside these functions: ghost exchange in the stages, and reductions in sum() and max().
class SplitSystem : public WholeForceRole,
                    public FastForceRole,
                    public ImplicitRole,
                    public RadiiRole,
                    public ReductionRole {
public:
  /// Saves or loads whatever the system remembers from one step to the next.
  virtual void archive(const Archive & /*archive*/) {}

  /// The number of unknowns on this process, against which states and snapshots are checked.
  /// Without this, they are checked against the weights and the fast support.
  [[nodiscard]] virtual std::optional<std::size_t> known_size() const { return std::nullopt; }
};

} // namespace mrock
