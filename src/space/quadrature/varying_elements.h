#pragma once

#include "space/quadrature/adaptive_rule.h"
#include "space/quadrature/footprint.h"

namespace mrock {

/// The error of a small piece of an element, as a share of the integral of |g|. It takes 150 such
/// errors of one sign to reach 0.3%.
inline constexpr double negligible_share_of_the_total = 2e-5;

/// The elements of a footprint on which a formula g is not flat, at one time. The constructor finds
/// them, and integrate() shares them among the threads. The footprint must outlive this.
class VaryingElements {
public:
  /// g is flat where it varies by no more than `negligible`.
  VaryingElements(const Footprint &footprint, const Expression &formula, double t,
                  double negligible);

  /// Visits each in the order of their numbers, with its means. Their accuracy is relative to
  /// `total`, the integral of |g|. Collective.
  using Visit =
      std::function<void(const Element &, const AdaptiveRule::Means &, const Variation &)>;
  void integrate(double total, const Visit &visit) const;

private:
  struct Entry {
    Index element;
    Variation variation;
  };

  [[nodiscard]] AdaptiveRule::Accuracy accuracy_for(double total) const;

  const Footprint &footprint_;
  Expression formula_; ///< at that time, which makes it shorter

  double t_, negligible_;
  std::vector<Entry> entries_;
};

} // namespace mrock
