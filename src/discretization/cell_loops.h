#pragma once

#include "discretization/conductivity.h"
#include "kernels/edge_weights.h"

/// Everything that is computed from the P1 stiffness of a cell,
///
///   K_ij = |T| grad(phi_i) . k grad(phi_j).
///
/// The gradients are in closed form, as FEValues would take longer than the rest of the set-up.
/// Rows are the first inverse_mass.size() vertices.
namespace mrock {

/// Sets `flow` to -K u at every vertex, from coordinates and coefficients alone.
template <int dim>
void apply_cells(const Mesh<dim> &mesh, const Conductivity<dim> &k, std::span<const double> u,
                 std::vector<double> &flow);

/// A = -M^{-1} K. Weights that vanish, as those across the diagonals of a grid do, are left out.
template <int dim>
EdgeWeights assemble_edges(const Mesh<dim> &mesh, const Conductivity<dim> &k,
                           std::span<const double> inverse_mass);

/// Gershgorin's bound for each row of A, with the cells taken one by one.
template <int dim>
std::vector<double> row_bounds(const Mesh<dim> &mesh, const Conductivity<dim> &k,
                               std::span<const double> inverse_mass);

/// The same for what a change of the conductivity, from k to `other`, does to A u.
template <int dim>
std::vector<double> change_bounds(const Mesh<dim> &mesh, const Conductivity<dim> &k,
                                  const Conductivity<dim> &other, std::span<const double> u,
                                  std::span<const double> inverse_mass);

} // namespace mrock
