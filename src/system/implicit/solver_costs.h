#pragma once

#include "space/domain/fill.h"
#include "system/split/split_costs.h"

namespace mrock {

/// Predicts the time of the linear solves of implicit steps, and chooses their solver. The times
/// are those of one core of a common processor, and only their ratios decide anything.
class SolverCosts {
public:
  /// `fill` is called once at most, and only for a mesh that is quick to order.
  SolverCosts(const ForceTraits &force, LinearSolver wanted, std::function<Fill()> fill)
      : force_(force), wanted_(wanted), find_fill_(std::move(fill))
  {}

  struct Choice {
    LinearSolver solver;
    double seconds; ///< of a solve, with its share of the preparation
  };

  /// For a times the bound of a typical row, if a preparation serves this many solves.
  [[nodiscard]] Choice cheapest(double stiffness, double solves);

private:
  [[nodiscard]] Fill fill();

  ForceTraits force_;
  LinearSolver wanted_;
  std::function<Fill()> find_fill_;
  std::optional<Fill> fill_;
};

/// Of an explicit stage, on the same scale.
double stage_seconds(const ForceTraits &force, bool is_single_precision);

} // namespace mrock
