#pragma once

#include "physics/advection/edge_fluxes.h"

namespace mrock {

/// Reconstructs the value in the middle of an edge from its upwind end. That is of third order on a
/// line, and is cut back as by Koren, so that it makes no new extremum.
class Limiter {
public:
  /// All three must outlive this.
  Limiter(const Domain &domain, const EdgeFluxes &fluxes, const LumpedData &data)
      : domain_(domain), fluxes_(fluxes), data_(data)
  {}

  /// Takes the values at all vertices. All processes must call this.
  void set_values(std::span<const double> u);

  /// From a vertex to the middle of an edge, along which u rises by `rise`.
  [[nodiscard]] double half_rise(Index from, const Point<3> &edge, double rise) const
  {
    const auto &[gradient, above_lowest, below_highest] = vertices_[from];
    const double wanted = (rise + 2 * dot(gradient, edge)) * (1.0 / 6);
    return std::max(std::min(std::max(wanted, 0.0), std::min(rise, above_lowest)), 0.0) +
           std::min(std::max(std::min(wanted, 0.0), std::max(rise, -below_highest)), 0.0);
  }

private:
  struct Surroundings {
    Point<3> gradient;
    double above_lowest, below_highest; ///< of its neighbours
  };

  void fit_gradients();

  const Domain &domain_;
  const EdgeFluxes &fluxes_;
  const LumpedData &data_;
  std::vector<Point<3>> weights_; ///< of each edge in the gradient of its row
  std::vector<Surroundings> vertices_;
};

} // namespace mrock
