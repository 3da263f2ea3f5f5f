#pragma once

#include "discretization/assignments.h"
#include "discretization/domain.h"
#include "discretization/point_set.h"
#include "integrators/split_system.h"

namespace mrock {

/// The diagonal of D: one at the fast vertices and zero at the others. Prescribed ones are slow.
using Mask = std::vector<double>;

/// Makes masks, and predicts the work with each. That depends on nothing that is timed, so every
/// run takes the same split. All processes must call each function.
template <int dim>
class MaskChooser {
public:
  /// The domain must outlive this.
  MaskChooser(const Domain<dim> &domain, std::vector<bool> is_free, const Assignments &assignments);

  /// Every free vertex of a cell that has a vertex where the condition holds. Throws InputError.
  [[nodiscard]] Mask where(const Formula &condition, const PointSet &vertices) const;

  /// The rows whose bound passes a threshold, with their neighbours, for the threshold with the
  /// least predicted cost. That may leave no fast row.
  [[nodiscard]] Mask cheapest(const std::vector<double> &bounds) const;

  /// For a unit of time, up to a constant factor.
  [[nodiscard]] double cost(const Mask &mask, const std::vector<double> &bounds) const;

  /// In slow sweeps, with this many rows on all processes.
  [[nodiscard]] double inner_stage_cost(double support_rows) const
  {
    return inner_row_cost_ * support_rows / rows_;
  }

private:
  [[nodiscard]] double cost(const SpectralRadii &radii, double support_rows) const;
  [[nodiscard]] Mask without_prescribed_rows(Mask mask) const;

  const Domain<dim> &domain_;
  std::vector<bool> is_free_;
  double rows_;           ///< on all processes
  double inner_row_cost_; ///< of a row in an inner stage, over that of one in the slow sweep
};

/// The largest of the values in the slow rows, in the fast rows and in all, and at least zero.
SpectralRadii largest_by_mask(const Processes &processes, const Mask &mask,
                              const std::vector<double> &values);

} // namespace mrock
