#pragma once

#include "physics/diffusion/conductivity.h"

/// The operator `cells`, which stores no weights. Its functions set `flow` to -K u at every vertex.
namespace mrock {

void apply_frozen(const Domain &domain, const Conductivity &k, std::span<const double> u,
                  std::vector<double> &flow);

/// With the means of k along the edges, and for u = origin + increments. The differences of the two
/// are taken apart, so that the rounding of their sum does not enter. The origin may be empty.
void apply_means(const Domain &domain, const Conductivity &k, std::span<const double> origin,
                 std::span<const double> increments, std::vector<double> &flow);

/// The flux -k grad u at every vertex, by component: the mean of its cells, by their sizes. It is
/// right in the rows whose cells the domain has. `u` has the ghosts too.
std::array<std::vector<double>, 3> fluxes_at_vertices(const Domain &domain, Conductivity &k,
                                                      double t, std::span<const double> u);

} // namespace mrock
