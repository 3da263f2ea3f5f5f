#include "physics/advection/limiter.h"

#include "integrators/numerics/dense_factors.h"

namespace mrock {

// By least squares, in which each edge counts alike whatever its length.
void Limiter::fit_gradients()
{
  const VertexGraph &graph = fluxes_.graph();
  const std::size_t dim = domain_.dim();
  weights_.resize(graph.starts[domain_.owned]);
  for (Index row = 0; row < domain_.owned; ++row) {
    std::vector matrix(dim, std::vector(dim, 0.0));
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p) {
      const Point<3> &edge = fluxes_.edge(p);
      weights_[p] = dot(edge, edge) > 0 ? 1 / dot(edge, edge) * edge : edge;
      for (std::size_t k = 0; k < dim * dim; ++k)
        matrix[k / dim][k % dim] += weights_[p][k / dim] * edge[k % dim];
    }
    if (matrix[0][0] == 0) // no cell moves here
      continue;
    const DenseFactors factors(std::move(matrix));
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p)
      factors.solve(std::span(weights_[p]).first(dim));
  }
}

void Limiter::set_values(std::span<const double> u)
{
  if (weights_.empty())
    fit_gradients();
  const VertexGraph &graph = fluxes_.graph();
  vertices_.resize(u.size());
  for (Index row = 0; row < domain_.owned; ++row) {
    const double room =
        data_.constraints.is_free(row) ? 0 : HUGE_VAL; // a prescribed row cannot wiggle
    Surroundings own{{}, room, room};
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p) {
      const double rise = u[graph.neighbours[p]] - u[row];
      own = {own.gradient + rise * weights_[p], std::max(own.above_lowest, -rise),
             std::max(own.below_highest, rise)};
    }
    vertices_[row] = own;
  }

  std::vector<double> column(domain_.processes.count() > 1 ? domain_.owned : 0);
  for (int k = -2; k < domain_.dim() && domain_.processes.count() > 1; ++k) {
    const auto member = [&](std::size_t vertex) -> double & {
      Surroundings &own = vertices_[vertex];
      return k >= 0 ? own.gradient[k] : k == -1 ? own.above_lowest : own.below_highest;
    };
    for (Index row = 0; row < domain_.owned; ++row)
      column[row] = member(row);
    for (std::size_t vertex = domain_.owned;
         const double value : domain_.exchange.ghosts<double>(column))
      member(vertex++) = value;
  }
}

} // namespace mrock
