#pragma once

#include "integrators/roles.h"

#include <functional>
#include <limits>
#include <vector>

namespace mrock {

/// A map between vectors: result = F(argument).
using VectorMap = std::function<void(std::span<const double> argument, std::span<double> result)>;

/// A fixed, rough sequence in [-1, 1), to start iterations from. It is the same on every machine.
double rough_value(std::uint64_t index);

/// The spectral radius of a linear map that is self-adjoint for these weights, after at most
/// `iterations` steps of Lanczos' method from `start`. It approaches the radius from below, and
/// stops once it has reached `enough`. With a positive, self-adjoint `first`, it is that of the map
/// applied after that one.
double lanczos_radius(const ReductionRole &system, std::span<const double> weights,
                      const VectorMap &map, std::vector<double> start, unsigned iterations,
                      double enough = std::numeric_limits<double>::infinity(),
                      const VectorMap &first = {});

/// An upper estimate of the same radius, which is known to be at most `bound`.
double safe_lanczos_radius(const ReductionRole &system, std::span<const double> weights,
                           const VectorMap &map, std::vector<double> start,
                           double bound = std::numeric_limits<double>::infinity());

/// The spectral radius of the Jacobian of any force, by a power iteration on its differences. Each
/// call starts from the direction that the last one found.
class PowerIteration {
public:
  PowerIteration() = default;
  explicit PowerIteration(std::vector<double> direction) : direction_(std::move(direction)) {}

  /// Iterates until the estimate has settled to a hundredth, but at least `min_iterations` times.
  /// The result has no safety factor. It is NaN if the force is not finite near y.
  double estimate(const ReductionRole &system, const VectorMap &force, std::span<const double> y,
                  unsigned min_iterations = 3);

  void archive(const Archive &archive)
  {
    archive("direction", direction_, {.transfer = FieldKind::Transfer::recompute});
    archive("radius", radius_);
  }

private:
  void stir_direction(const ReductionRole &system, std::size_t size);

  std::vector<double> direction_;
  double radius_ = 0;
};

} // namespace mrock
