#pragma once

#include "physics/reactions/rate.h"
#include "space/domain/cached_formula.h"

namespace mrock {

/// A step that has been taken, as one species sees it.
struct StepOfSpecies {
  Range times;
  SolutionView first, last;
  std::span<double> error; ///< the estimates of that species

  double spread = 0;      ///< of its values at the start, if the absolute tolerance follows that
  double known_error = 0; ///< its largest estimate, beside which small ones do not matter
};

/// Adds the errors of one product of a rate that the estimate of a scheme cannot see: those of
/// kinks and jumps between its stages, and those of a small value that grows.
class RateErrors {
public:
  /// Both must outlive this. It follows the product along the values of the species `along`.
  RateErrors(const Rate &rate, const RateProduct &product, std::size_t along, std::size_t species);

  /// Finds out whether the product may grow with its own species, for values in this range.
  void watch_growth(const Range &u);
  [[nodiscard]] bool may_amplify() const { return amplifies_; }
  [[nodiscard]] std::size_t species() const { return rate_.species; }

  [[nodiscard]] std::size_t along() const { return along_; }

  /// A switch has held the species `along` at the pinned rows, which ascend.
  void add_to(const StepOfSpecies &step, std::span<const Index> pinned);

private:
  /// An enclosure of the factor for the rows from `first` to before `last`, and their extremes.
  struct Batch {
    Enclosure factor;
    Range values = Range::nothing();
    double largest_change = 0;
    double largest_weight = 0;
  };

  void add_errors_of_growth(const StepOfSpecies &step) const;
  [[nodiscard]] Batch enclose(const StepOfSpecies &step, std::size_t first, std::size_t last);
  void add_unseen_errors(const StepOfSpecies &step, std::size_t first, std::size_t last);

  const Rate &rate_;
  const RateProduct &product_;
  std::size_t along_;
  std::vector<std::size_t> others_; ///< the other species in the factor
  Encloser factor_;
  std::vector<Enclosure> variables_;
  bool uses_place_, has_moving_threshold_;
  bool amplifies_ = false;
  std::optional<CachedFormula> at_rows_; ///< the factor, if it amplifies

  std::vector<Index> rows_,
      positions_; ///< where the product may count; the second in the footprint
  std::vector<double> weights_, first_u_, last_u_;
};

/// For each product, one along its species if it has only one, and else one along each in which it
/// jumps.
std::vector<RateErrors> errors_of(const std::deque<Rate> &rates, std::size_t species);

} // namespace mrock
