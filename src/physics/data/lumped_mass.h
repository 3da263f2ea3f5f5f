#pragma once

#include "physics/data/body.h"
#include "physics/data/constraints.h"

namespace mrock {

/// The diagonal mass matrix M of a species, with the capacity in it.
class LumpedMass {
public:
  LumpedMass(const std::vector<Body> &bodies, const Constraints &constraints)
      : values_(constraints.free_rows().size(), 0.0), inverse_(values_)
  {
    for (const Body &body : bodies)
      for (std::size_t i = 0; i < body.mass.size(); ++i)
        values_[body.footprint.rows[i]] += body.mass[i];
    for (Index row = 0; row < size(); ++row)
      if (constraints.is_free(row))
        inverse_[row] = 1 / values_[row];
  }

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] double operator[](Index row) const { return values_[row]; }
  [[nodiscard]] const std::vector<double> &values() const { return values_; }

  /// What turns the heat that a row receives into the rate of its state. That is 1/M in a free row,
  /// and zero in a prescribed one, which no heat changes.
  [[nodiscard]] const std::vector<double> &inverse() const { return inverse_; }

  /// M in the free rows, and zero in the others, which is how the linear solvers take it.
  [[nodiscard]] std::vector<double> active() const
  {
    std::vector<double> active = values_;
    for (std::size_t row = 0; row < size(); ++row)
      if (inverse_[row] == 0)
        active[row] = 0;
    return active;
  }

  /// What a density at row i of a footprint adds to the rate of the state.
  [[nodiscard]] double rate_of(const Footprint &footprint, std::size_t i, double density) const
  {
    const double weight = footprint.measures[i] * inverse_[footprint.rows[i]];
    return weight > 0 ? weight * density : 0; // data may be singular on the boundary
  }

  /// Turns the densities at all rows of a footprint into such rates.
  void to_rates(const Footprint &footprint, std::span<double> densities) const
  {
    for (std::size_t i = 0; i < densities.size(); ++i)
      densities[i] = rate_of(footprint, i, densities[i]);
  }

private:
  std::vector<double> values_, inverse_;
};

} // namespace mrock
