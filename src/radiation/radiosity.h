#pragma once

#include "radiation/view_factors.h"

namespace mrock {

/// Finds the radiation that falls on grey, diffuse patches after all its reflections. It remembers
/// nothing from one call to the next.
class Radiosity {
public:
  /// The factors must outlive this. With emissivities as expected, a call takes one dense product.
  Radiosity(const ViewFactors &factors, std::vector<double> expected_emissivities);

  /// The means over each patch. `emitted` is the emissivity times the power of a black body, and
  /// `ambient` that power of its surroundings. Any one level may have been taken off all those
  /// powers, and is then missing from the result.
  ///
  /// What all patches absorb is what they emit and gain from the ambient, to rounding.
  [[nodiscard]] std::vector<double> irradiation(std::span<const double> emissivities,
                                                std::span<const double> emitted,
                                                std::span<const double> ambient) const;

private:
  const ViewFactors &factors_;
  std::vector<double> expected_;
  std::vector<double> response_; ///< to what each patch sends out, by rows
};

} // namespace mrock
