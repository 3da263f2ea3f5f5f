#pragma once

#include "physics/data/placement.h"

namespace mrock {

/// A formula for u at some rows.
struct PrescribedValue {
  Formula formula;
  std::vector<Index> rows; ///< ascending
};

/// The rows of a species whose values are prescribed by a boundary condition. The others are free.
/// Where two conditions meet, the earlier one holds.
class Constraints {
public:
  /// Collective.
  explicit Constraints(const Placement &placement);

  [[nodiscard]] bool is_free(Index row) const { return is_free_[row] != 0; }
  [[nodiscard]] const RowFlags &free_rows() const { return is_free_; }

  /// No two share a row. All processes have the same list, though with other rows.
  [[nodiscard]] const std::vector<PrescribedValue> &values() const { return values_; }

  /// Those of the given rows that are free.
  [[nodiscard]] std::vector<Index> free_among(std::vector<Index> rows) const
  {
    std::erase_if(rows, [&](Index row) { return !is_free(row); });
    return rows;
  }

private:
  RowFlags is_free_;
  std::vector<PrescribedValue> values_;
};

/// Gives a notice for each prescribed value whose shape the mesh cannot resolve. Collective.
void check_prescribed_values(Placement &placement);

} // namespace mrock
