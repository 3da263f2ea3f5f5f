#pragma once

#include "discretization/conductivity.h"

/// The operator `cells`, which stores no weights. Each function sets `flow` to -K u at every
/// vertex.
namespace mrock {

template <int dim>
void apply_frozen(const Mesh<dim> &mesh, const Conductivity<dim> &k, std::span<const double> u,
                  std::vector<double> &flow);

/// With the means of k along the edges, and for u = origin + increments. The differences of the two
/// are taken apart, so that the rounding of their sum does not enter. The origin may be empty.
template <int dim>
void apply_means(const Mesh<dim> &mesh, const Conductivity<dim> &k, std::span<const double> origin,
                 std::span<const double> increments, std::vector<double> &flow);

} // namespace mrock
