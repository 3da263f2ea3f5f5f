#pragma once

#include "physics/data/calibration.h"
#include "physics/data/placement.h"

namespace mrock {

/// The cells of one substance, and what they hold of each row of their footprint.
struct Body {
  /// A term f(x) g(u) of the capacity.
  struct Capacity {
    Formula law; ///< g, over its value at the reference
    std::vector<double> shares;
  };

  Substance substance;
  Footprint footprint;
  double reference = 0;             ///< the value of u at which the mass is taken
  std::vector<Capacity> capacities; ///< none if it does not depend on u
  std::vector<double> mass;
  std::vector<double> latent_heat; ///< empty if there is none
};

/// The bodies with their footprints alone, in the same order on all processes. Collective.
std::vector<Body> find_bodies(const Placement &placement);

/// The bodies with all that they hold. Collective. Throws InputError for a capacity that is not
/// positive, and for a negative latent heat.
std::vector<Body> lump_bodies(Placement &placement, const SpeciesCalibration &calibration);

/// Lumps the capacity of a body at its reference. Both functions are collective, and throw
/// InputError if it is not positive.
class MassLumper {
public:
  /// Both must outlive this.
  MassLumper(Placement &placement, const Body &body);

  [[nodiscard]] const Formula &capacity() const { return capacity_; }

  /// As any data are lumped.
  [[nodiscard]] std::vector<double> usual();

  /// From the means of the capacity. Initial values that are means need those as their weights.
  [[nodiscard]] std::vector<double> by_means();

private:
  [[nodiscard]] std::vector<double> mass_of(std::vector<double> densities) const;

  const Placement &placement_;
  const Body &body_;
  double t_;
  Formula capacity_;
  DataLumper lumper_;
};

/// A share of the way from one mass to another.
inline double blend(double usual, double by_means, double share_of_means)
{
  return share_of_means < 1 ? std::lerp(usual, by_means, share_of_means) : by_means;
}

} // namespace mrock
