#pragma once

#include "integrators/steppers/stage_rule.h"
#include "model/solver_options.h"
#include "system/costs/traits.h"

namespace mrock {

/// Settles which splits and inner solvers the settings allow, and predicts the work with each. That
/// depends on nothing that is timed, so every run takes the same split.
class SplitCosts {
public:
  /// Throws InputError if direct solves are asked for and cannot be had.
  SplitCosts(const SolverOptions &options, const IntegratorSettings &time,
             const OperatorTraits &force);

  [[nodiscard]] bool is_by_cells() const { return is_by_cells_; }
  [[nodiscard]] bool allows_polynomials() const { return allows_polynomials_; }
  [[nodiscard]] bool allows_direct_solves() const { return allows_direct_solves_; }

  /// A split must cost less than this share of a single rate, to be worth its error. The bounds of
  /// a few corner rows promise nearly that much, unless the paper's margin is paid as well.
  [[nodiscard]] double worthwhile_share() const { return is_published_ ? 0.9 : 0.78; }

  /// In slow sweeps, with this many rows on all processes.
  [[nodiscard]] double inner_stage(double support_rows) const
  {
    return inner_row_ * support_rows / force_.rows;
  }

  /// In inner stages, for a factor with this many entries a row and operations a row.
  [[nodiscard]] double direct_solve(double fill, double operations) const;

  /// The work for a unit of time, up to a constant factor. No support stands for a single rate.
  [[nodiscard]] double run(const SpectralRadii &radii, double support_rows,
                           std::optional<double> direct_solve = {}) const;

  /// The same work in the inner solves, over that in the slow sweeps.
  [[nodiscard]] double inner_share(const SpectralRadii &radii, double support_rows,
                                   std::optional<double> direct_solve) const;

private:
  [[nodiscard]] StageRule rule(std::optional<double> direct_solve) const;

  OperatorTraits force_;
  bool is_published_, is_by_cells_, is_first_order_, allows_polynomials_, allows_direct_solves_;
  double inner_row_; ///< a row in an inner stage, over one in the slow sweep
};

} // namespace mrock
