#pragma once

#include "discretization/diffusion.h"
#include "discretization/mask.h"
#include "discretization/reactions.h"

namespace mrock {

/// f_F = D f, packed so that the inner solves touch nothing else and stay in the cache.
///
/// Its vectors hold the support: the fast rows, and then their slow neighbours, on which f_F is
/// zero. The inner solves use its linearisation at the outer stage, with the conductivity frozen.
/// That keeps the order, since the averaged force is f + O(eta^2) for any Jacobian.
template <int dim>
class FastPart {
public:
  FastPart(const Domain<dim> &domain, const Assignments &assignments, const LumpedData &data,
           const Mask &mask, const Diffusion<dim> &whole);
  FastPart(const FastPart &) = delete;
  FastPart &operator=(const FastPart &) = delete;

  [[nodiscard]] std::span<const Index> support() const { return rows_.support; }
  [[nodiscard]] Index fast_rows() const { return rows_.fast; }

  /// Linearises at (t, u), where u has all rows and this size.
  void set_point(double t, std::span<const double> u, double size);

  /// Takes a stage with the force J_F w plus the terms.
  void stage(const Stage &stage, std::span<const DenseTerm> terms);

private:
  struct Rows {
    std::vector<Index> support;
    Index fast = 0;
  };

  static Rows list_rows(const Domain<dim> &domain, const Mask &mask, const Diffusion<dim> &whole);
  [[nodiscard]] std::vector<double> inverse_mass(const LumpedData &data) const;

  Rows rows_;
  Domain<dim> patch_;
  Diffusion<dim> diffusion_;
  Reactions reactions_;
  bool is_constant_;
  std::vector<double> point_, slopes_;
};

} // namespace mrock
