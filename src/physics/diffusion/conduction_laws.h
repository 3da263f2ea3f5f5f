#pragma once

#include "model/tabulation.h"
#include "physics/data/calibration.h"

#include "model/studies.h"
#include "physics/data/placement.h"
#include "space/domain/domain.h"
#include <deque>

namespace mrock {

/// The conductivities of an equation, each as a product k(x) f(t) g(u). The conductors that share f
/// and g follow one law.
class ConductionLaws {
public:
  struct Law {
    Expression time, solution; ///< f and g
    Place place;
    double lowest = HUGE_VAL; ///< of the initial values where it holds
    TabulatedLaw table = {};  ///< of g, made zero where that is negative

    [[nodiscard]] double factor_at(double t) const { return value_at(time, std::array{0.0}, t); }
  };

  /// Null if a conductivity is no such product.
  static std::unique_ptr<ConductionLaws> of(const Placement &placement,
                                            const SpeciesCalibration &calibration);

  explicit ConductionLaws(Assignments assignments) : in_space_(std::move(assignments)) {}
  ConductionLaws(const ConductionLaws &) = delete;

  [[nodiscard]] const std::vector<Law> &laws() const { return laws_; }

  /// The assignments, with k(x) alone in the place of each conductivity.
  [[nodiscard]] const Assignments &in_space() const { return in_space_; }

  /// The number of the law of each conductor of a domain.
  [[nodiscard]] std::vector<Index> laws_in(const Domain &domain) const;

private:
  [[nodiscard]] bool add(const Placement &placement, const TensorFormula &conductivity,
                         double lowest);
  [[nodiscard]] bool tabulate(Studies &studies);

  Assignments in_space_;
  std::deque<TensorFormula> formulas_in_space_;
  std::map<const TensorFormula *, Index> law_of_; ///< each of those
  std::vector<Law> laws_;
};

} // namespace mrock
