#pragma once

#include "discretization/assembly/assembler.h"
#include "discretization/conductivity.h"
#include "discretization/distributed_stencil.h"
#include "discretization/domain.h"

namespace mrock {

/// A = -M^{-1} K on the rows of a domain, applied by cells or as a stencil. Vectors hold the owned
/// values; the ghosts are fetched in here.
template <int dim>
class Diffusion {
public:
  /// The domain and the assignments must outlive this. A row with no inverse mass is zero.
  Diffusion(const Domain<dim> &domain, const Assembler &assembler, const Assignments &assignments,
            std::vector<double> inverse_mass, OperatorKind kind);

  /// Whether the conductivity depends on neither t nor u.
  [[nodiscard]] bool is_constant() const { return !changes_; }

  /// The stencil, or null for the operator `cells`.
  [[nodiscard]] const DistributedStencil *stencil() const
  {
    return stencil_ ? &*stencil_ : nullptr;
  }
  [[nodiscard]] OperatorKind kind() const
  {
    return stencil_ ? OperatorKind::stencil : OperatorKind::cells;
  }

  /// Prepares for a step across these times from u.
  void begin_step(const Range &times, std::span<const double> u);

  /// Takes a stage with the force A u plus the terms. If there is an origin, then u is that plus
  /// the increments which the stage holds.
  void stage(double t, std::span<const double> u, std::span<const double> origin,
             const Stage &stage, std::span<const DenseTerm> terms);

  /// Fixes the conductivity at (t, u), for the three functions below.
  void freeze(double t, std::span<const double> u);

  /// Takes a stage with the force A v plus the terms, where v is what the stage holds.
  void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms);

  /// Gershgorin's bound for each row.
  [[nodiscard]] const std::vector<double> &bounds();

  /// The weights of A.
  [[nodiscard]] EdgeWeights frozen_edges() const;

  /// Whether the row has a negative weight, so that it can leave the range of its neighbours.
  [[nodiscard]] bool has_negative_weight(Index row) const;

  [[nodiscard]] bool may_have_negative_weights() const;

  [[nodiscard]] const Conductivity<dim> &conductivity() const { return conductivity_; }

  /// See Conductivity. Each message is about this process alone.
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u, double slack);
  [[nodiscard]] std::string complain_if_zero(double t, std::span<const double> u);

private:
  void finish_by_cells(const Stage &stage, std::span<const DenseTerm> terms);

  const Domain<dim> &domain_;
  std::vector<double> inverse_mass_;
  Conductivity<dim> conductivity_;
  bool changes_;
  bool is_nonlinear_;
  Box box_;
  std::vector<double> bounds_; ///< empty while they are out of date
  std::optional<DistributedStencil> stencil_;
  std::vector<double> values_, origin_, increments_, flow_; ///< with the ghosts
};

} // namespace mrock
