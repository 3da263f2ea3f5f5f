#pragma once

#include "integrators/steppers/stage_rule.h"
#include "mesh/partition.h"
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

  /// The time that a unit of simulated time takes, up to a constant factor. No support stands for a
  /// single rate.
  [[nodiscard]] double run(const SpectralRadii &radii, double support_rows,
                           std::optional<double> direct_solve = {}) const;

  /// What a partition has to know of that run.
  [[nodiscard]] InnerWork inner_work(const SpectralRadii &radii, double support_rows,
                                     std::optional<double> direct_solve) const;

private:
  /// The time of a run, with the inner solves on one process, and on all.
  struct Times {
    double in_sweeps, in_solves; ///< of all processes together
    double if_whole, if_shared;
  };
  [[nodiscard]] Times times(const SpectralRadii &radii, double support_rows,
                            std::optional<double> direct_solve) const;
  [[nodiscard]] StageRule rule(std::optional<double> direct_solve) const;

  OperatorTraits force_;
  bool is_published_, is_by_cells_, is_first_order_, allows_polynomials_, allows_direct_solves_;
  double inner_row_; ///< a row in an inner stage, over one in the slow sweep
};

} // namespace mrock
