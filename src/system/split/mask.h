#pragma once

#include "space/domain/domain.h"
#include "space/domain/point_set.h"
#include "system/costs/split_costs.h"

namespace mrock {

/// The diagonal of D: one at the fast vertices and zero at the others. Prescribed ones are slow.
using Mask = RowFlags;

/// The parts of the split that a row has. The rim of a split by cells has both.
enum class RowPart : std::uint8_t { slow, both, fast };
using RowParts = std::vector<RowPart>;

/// A mask, and the way to take its inner solves.
struct SplitPlan {
  Mask mask;
  std::optional<double> direct_solve_cost = {}; ///< in inner stages; none for polynomials
};

/// Makes masks, and finds the cheapest. All processes must call each function.
class MaskChooser {
public:
  /// The domain must outlive this.
  MaskChooser(const Domain &domain, RowFlags is_free, const SplitCosts &costs)
      : domain_(domain), is_free_(std::move(is_free)), costs_(costs)
  {}

  [[nodiscard]] const SplitCosts &costs() const { return costs_; }

  /// Every free vertex of a cell that has a vertex where the condition holds. Throws InputError.
  [[nodiscard]] Mask where(const Formula &condition, const PointSet &vertices) const;

  /// The rows whose bound passes a threshold, with their neighbours, for the threshold with the
  /// least predicted cost. That may leave no fast row.
  [[nodiscard]] SplitPlan cheapest(const std::vector<double> &bounds) const;

  /// The cheaper inner solver for a given mask.
  [[nodiscard]] SplitPlan plan_for(Mask mask, const std::vector<double> &bounds) const;

  /// In inner stages. It takes an ordering of the fast rows.
  [[nodiscard]] double direct_solve_cost(const Mask &mask) const;

  /// See SplitCosts.
  [[nodiscard]] double cost(const SplitPlan &plan, const std::vector<double> &bounds) const;
  [[nodiscard]] InnerWork inner_work(const SplitPlan &plan,
                                     const std::vector<double> &bounds) const;

  [[nodiscard]] RowParts parts_of(const Mask &mask) const;

  /// The vertices that a cell of the fast part may have.
  [[nodiscard]] RowFlags admitted(const Mask &mask) const;

private:
  [[nodiscard]] Mask without_prescribed_rows(Mask mask) const;
  [[nodiscard]] double support_rows(const Mask &mask) const;

  const Domain &domain_;
  RowFlags is_free_;
  SplitCosts costs_;
};

/// The largest of the values in the rows with a slow part, with a fast part and in all, and at
/// least zero.
SpectralRadii largest_by_mask(const Communicator &processes, const RowParts &parts,
                              const std::vector<double> &values);

} // namespace mrock
