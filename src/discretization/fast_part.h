#pragma once

#include "discretization/jacobian.h"
#include "discretization/mask.h"
#include "discretization/mesh_force.h"

namespace mrock {

/// f_F = D f, packed so that the inner solves touch nothing else and stay in the cache.
///
/// For each component, its vectors hold the fast rows, and then their slow neighbours, on which f_F
/// is zero. The inner solves use its linearisation at the outer stage, with the conductivity
/// frozen. That keeps the order, since the averaged force is f + O(eta^2) for any Jacobian.
template <int dim>
class FastPart {
public:
  FastPart(const Domain<dim> &domain, const MeshForce<dim> &force, const Mask &mask,
           Assembly assembly);
  FastPart(const FastPart &) = delete;
  FastPart &operator=(const FastPart &) = delete;

  /// The unknowns that its vectors hold.
  [[nodiscard]] std::span<const Index> support() const { return support_; }

  /// Linearises at (t, u), where u has all unknowns and this size.
  void freeze(double t, std::span<const double> u, double size);

  /// Takes a stage with the force J_F w plus the drive, which may be empty.
  void stage(const Stage &stage, std::span<const double> drive);

private:
  struct Rows {
    std::vector<Index> all;
    Index fast = 0;
  };

  static Rows list_rows(const Domain<dim> &domain, const Mask &mask,
                        const DistributedStencil *whole);

  Rows rows_;
  Domain<dim> patch_;
  bool is_constant_;
  std::vector<Index> support_;
  std::deque<Diffusion<dim>> diffusions_;
  std::vector<Jacobian<dim>> jacobians_;
  std::vector<double> point_;
};

} // namespace mrock
