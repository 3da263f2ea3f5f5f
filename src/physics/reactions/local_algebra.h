#pragma once

#include "formulas/formula_graph.h"

/// The small systems of the species at one vertex. They are worked out once, on formulas, and then
/// run at all vertices by SIMD. LAPACK would take one vertex at a time, and all zeros too.
namespace mrock {

using LocalValue = FormulaGraph::Value;
using LocalVector = std::vector<LocalValue>;
using LocalMatrix = std::vector<LocalVector>; ///< by rows

/// Gaussian elimination of I - a J, in the order that keeps it sparse. The pivots are those of the
/// diagonal. They stay near one or above while nothing grows at a rate near 1 / a.
class ShiftedFactors {
public:
  ShiftedFactors(const LocalMatrix &jacobian, LocalValue a);

  [[nodiscard]] LocalVector solve(LocalVector b) const;
  [[nodiscard]] LocalValue least_pivot() const { return least_pivot_; }

private:
  [[nodiscard]] std::size_t fill_of(std::size_t pivot, std::size_t done) const;

  LocalMatrix rows_; ///< with the inverse of each pivot
  std::vector<std::size_t> order_;
  LocalValue least_pivot_;
};

/// Estimates of the spectral radius, the fastest growth, the square of the frequency and the
/// runaway, as in SideSpectra. They go by pairs of species, and no unit changes them.
LocalVector spectrum_of(const LocalMatrix &jacobian);

} // namespace mrock
