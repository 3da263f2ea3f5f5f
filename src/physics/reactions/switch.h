#pragma once

#include "formulas/sliding.h"
#include "physics/materials/enthalpy.h"
#include "physics/reactions/rate.h"
#include "space/domain/cached_formula.h"

namespace mrock {

/// The products that jump with one species, if its own rate has some. They may hold a row of it on
/// a threshold; see Slider. The switch is then partly on there, and by the same share in the rate
/// of every other species that has it, so that a reaction keeps its balance.
class RateSwitch {
public:
  [[nodiscard]] static bool is_needed(const std::deque<Rate> &rates, std::size_t species);

  /// The rates and the enthalpy, which is that of the species, must outlive this.
  RateSwitch(const std::deque<Rate> &rates, std::size_t species, const Enthalpy &enthalpy);

  /// What holding a row adds to one rate there.
  struct Hold {
    const Rate *rate;
    Index row;
    double heat; ///< in a unit of time
  };

  /// Corrects a stage of all species that has been taken from u, with all forces.
  void hold(double t, const SolutionView &u, const Stage &stage);
  void release();

  [[nodiscard]] std::size_t species() const { return species_; }

  /// In the latest stage. The rows ascend.
  [[nodiscard]] const std::vector<Index> &pinned() const { return pinned_; }
  [[nodiscard]] const std::vector<Hold> &holds() const { return holds_; }

private:
  struct Part {
    const Rate *rate;
    const RateProduct *product;
  };

  /// What a part adds to the rate of its species at a row.
  [[nodiscard]] static double force_of(const Part &part, Index row,
                                       std::span<const double> variables);
  void hold_row(Index row, double t, const SolutionView &u, const Stage &stage, double slope);

  std::size_t species_;
  const Enthalpy &enthalpy_;
  std::vector<Part> parts_;
  std::vector<Index> rows_; ///< the free ones of its own parts
  Expression branch_;
  std::optional<CachedFormula> branches_;
  Slider slide_;
  std::vector<Index> pinned_;
  std::vector<Hold> holds_;
};

} // namespace mrock
