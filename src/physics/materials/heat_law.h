#pragma once

#include "model/tabulation.h"

namespace mrock {

/// The share of a latent heat that has been taken up at u. `melted` decides at a melting point.
inline double melted_share(const Range &melting, double u, double melted)
{
  if (melting.is_point())
    return u == melting.low ? melted : u > melting.low ? 1 : 0;
  return std::clamp((u - melting.low) / melting.width(), 0.0, 1.0);
}

/// The heat y at a vertex as a function of u, in units of its mass. It rises with u, and jumps at a
/// melting point.
struct HeatLaw {
  struct Sensible {
    const TabulatedLaw *capacity;
    double share;
  };
  struct Latent {
    Range melting;
    double size;
  };
  std::vector<Sensible> sensible;
  std::vector<Latent> latent;

  [[nodiscard]] double heat(double u, double melted = 0) const;

  /// dy/du, without and with the latent heat. The second is infinite at a melting point.
  [[nodiscard]] double sensible_capacity(double u) const;
  [[nodiscard]] double capacity(double u) const;

  /// u for a heat, by iteration, and the same as a curve.
  [[nodiscard]] double solution(double y) const;
  [[nodiscard]] Curve inverse() const;

  /// The change of u from the heat y, where it is u. It has only the rounding of that change.
  [[nodiscard]] double rise(double y, double u, double dy) const;

  [[nodiscard]] double liquid_fraction(double y, double u) const;
};

} // namespace mrock
