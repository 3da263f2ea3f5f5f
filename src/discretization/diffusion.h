#pragma once

#include "discretization/conductivity.h"
#include "discretization/domain.h"
#include "kernels/stencil.h"

namespace mrock {

/// A = -M^{-1} K on the rows of a domain, applied by cells or as a stencil. Vectors hold the owned
/// values; the ghosts are fetched in here.
template <int dim>
class Diffusion {
public:
  /// The domain and the assignments must outlive this. A row with no inverse mass is zero.
  Diffusion(const Domain<dim> &domain, const Assignments &assignments,
            std::vector<double> inverse_mass, OperatorKind kind);

  /// Evaluates the conductivity at (t, u), for all that follows.
  void set_point(double t, std::span<const double> u);

  /// Takes a stage with the force A u plus the terms.
  void stage(const Stage &stage, std::span<const DenseTerm> terms);

  [[nodiscard]] OperatorKind kind() const
  {
    return stencil_ ? OperatorKind::stencil : OperatorKind::cells;
  }

  /// The stencil, if it is all of the operator and needs no ghosts; otherwise null.
  [[nodiscard]] const Stencil *closed_stencil() const
  {
    return stencil_ && domain_.processes.count() == 1 ? &*stencil_ : nullptr;
  }

  /// The weights in a row of the stencil; zero by cells.
  [[nodiscard]] std::size_t row_length(Index row) const { return stencil_ ? row_lengths_[row] : 0; }

  /// Gershgorin's bound for each row.
  [[nodiscard]] const std::vector<double> &bounds();

  /// The same for the rest of the Jacobian, from dk/du, for a solution of this size. None if the
  /// conductivity does not depend on u.
  [[nodiscard]] std::vector<double> nonlinear_bounds(double size) const;

  /// A message on an invalid conductivity on this process. Empty if there is none.
  [[nodiscard]] std::string find_fault() const;

private:
  /// The weights of the rows that have neighbours on other processes, for those neighbours.
  struct Border {
    std::vector<Index> rows;
    EdgeWeights edges; ///< with a row for each of these, and ghosts counted from zero
  };

  void build_stencil();
  void add_border(const Stage &stage, std::span<const double> ghosts) const;

  const Domain<dim> &domain_;
  std::vector<double> inverse_mass_;
  Conductivity<dim> conductivity_;
  bool changes_;
  bool is_nonlinear_;
  double time_ = 0;
  std::vector<double> point_; ///< u with its ghosts
  std::vector<double> bounds_;

  std::optional<Stencil> stencil_;
  std::vector<Index> row_lengths_;
  Border border_;
  std::vector<double> extended_, flow_;
};

} // namespace mrock
