#pragma once

#include "discretization/domain.h"
#include "discretization/lumping.h"
#include "integrators/split_system.h"

namespace mrock {

/// The diagonal of D: one in the fast rows and zero in the others. Prescribed rows are slow.
using Mask = std::vector<double>;

/// Predicts the work for a span of time with many stages to a step, in which s goes with the root
/// of the radius. It depends on nothing that is timed, so every run takes the same split.
struct CostModel {
  double rows = 0;           ///< on all processes
  double inner_row_cost = 1; ///< of a row in an inner stage, over that of one in the slow sweep

  template <int dim>
  static CostModel of(const Domain<dim> &domain, const Assignments &assignments);

  [[nodiscard]] double inner_stage_cost(double support_rows) const
  {
    return inner_row_cost * support_rows / rows;
  }

  /// Of mROCK2 with this many rows in the inner solves, or of ROCK2 if there are none.
  [[nodiscard]] double cost(const SpectralRadii &radii, double support_rows) const;
};

/// Every free vertex of a cell that has a vertex where the condition holds. Throws InputError.
template <int dim>
Mask mask_where(const Domain<dim> &domain, const LumpedData &data, const Formula &condition);

/// The rows whose bound passes a threshold, with their neighbours, for the threshold with the least
/// predicted cost. That may leave no fast row.
template <int dim>
Mask cheapest_mask(const Domain<dim> &domain, const LumpedData &data,
                   const std::vector<double> &bounds, const CostModel &model);

/// The largest of the values in the slow rows, in the fast rows and in all, and at least zero.
SpectralRadii largest_by_mask(const Processes &processes, const Mask &mask,
                              const std::vector<double> &values);

} // namespace mrock
