#pragma once

#include "physics/data/placement.h"

namespace mrock {

/// A formula for u at some rows.
struct PrescribedValue {
  Formula formula;
  std::vector<Index> rows; ///< ascending
};

/// The rows of a species whose values are prescribed by a boundary condition. The others are free.
/// Where two conditions meet, the earlier one holds. They are those of one time, so the operators
/// are rebuilt when a `Value when` switches.
class Constraints {
public:
  /// The placement must outlive this. Collective.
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

  /// Whether the value of a condition is meant for a row of its faces, now.
  [[nodiscard]] bool holds(const BoundarySettings &condition, Index row) const;

  /// The rows that each of values() would have at another time.
  [[nodiscard]] std::vector<std::vector<Index>> rows_at(double t) const;
  /// Whether those are the rows that they have, on this process.
  [[nodiscard]] bool hold_at(double t) const;
  /// The times of the run at which that may change, on this process.
  [[nodiscard]] std::vector<double> switches() const;

private:
  /// A condition that has a value, and all rows of its faces.
  struct Candidate {
    Expression when;
    std::vector<Index> rows;
  };

  const Placement &placement_;
  std::vector<Candidate> candidates_;
  RowFlags is_free_;
  std::vector<PrescribedValue> values_;
};

/// Gives a notice for each prescribed value whose shape the mesh cannot resolve. Collective.
void check_prescribed_values(Placement &placement);

} // namespace mrock
