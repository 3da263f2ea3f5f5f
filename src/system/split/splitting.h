#pragma once

#include "system/split/fast_part.h"
#include "system/split/mask.h"

namespace mrock {

/// The split of the operators into a fast and a slow part: the mask D, the way in which the inner
/// solves are taken, and the FastPart that takes them. Call choose() for a new run, or else
/// archive(). The functions that take the bounds of the rows are collective.
class Splitting {
public:
  /// The operators must outlive this. Throws InputError for options that do not suit them.
  Splitting(Operators &operators, const SolverOptions &options, const IntegratorSettings &time,
            const OperatorTraits &traits);

  /// Takes the user's fast region, or else the cheapest split. A single-rate method gets no fast
  /// rows.
  void choose(const std::vector<double> &bounds) { adopt(plan_for(bounds)); }

  /// Takes another split if the bounds have changed so much that it pays, and says whether it has.
  bool revise(const std::vector<double> &bounds);

  [[nodiscard]] const Mask &mask() const { return plan_.mask; }
  [[nodiscard]] const RowParts &parts() const { return parts_; }
  [[nodiscard]] FastPart &fast() const { return *fast_; }
  [[nodiscard]] bool is_by_cells() const { return chooser_.costs().is_by_cells(); }
  [[nodiscard]] std::optional<double> direct_solve_cost() const { return plan_.direct_solve_cost; }

  /// In slow sweeps. Zero if the user has chosen the mask.
  [[nodiscard]] double inner_stage_cost() const;

  /// Those of SplitCosts, for the present split.
  [[nodiscard]] double cost(const std::vector<double> &bounds) const
  {
    return chooser_.cost(plan_, bounds);
  }
  [[nodiscard]] InnerWork inner_work(const std::vector<double> &bounds) const
  {
    return chooser_.inner_work(plan_, bounds);
  }

  /// The cost of the split that choose() would take.
  [[nodiscard]] double least_cost(const std::vector<double> &bounds) const
  {
    return chooser_.cost(plan_for(bounds), bounds);
  }

  /// The predicted cost with a single rate over that with the split.
  [[nodiscard]] double predicted_gain(const std::vector<double> &bounds) const;

  void archive(const Archive &archive);

private:
  [[nodiscard]] SplitPlan plan_for(const std::vector<double> &bounds) const;
  void adopt(SplitPlan plan);

  Operators &operators_;
  std::optional<Formula> fast_region_;
  bool is_multirate_;
  MaskChooser chooser_;
  SplitPlan plan_;
  RowParts parts_;
  std::unique_ptr<FastPart> fast_;
  double support_rows_ = 0; ///< on all processes
};

} // namespace mrock
