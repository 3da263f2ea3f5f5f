#pragma once

#include "base/stage.h"

#include <vector>

namespace mrock {

/// The operator (A u)_i = sum_j w_ij (u_j - u_i), by compressed rows. It has no diagonal.
struct EdgeWeights {
  std::vector<std::size_t> starts{0}; ///< of each row, and the end of the last
  std::vector<Index> columns;
  std::vector<double> weights;

  [[nodiscard]] Index rows() const { return starts.size() - 1; }
  [[nodiscard]] Index length(Index row) const { return starts[row + 1] - starts[row]; }

  void add(Index column, double weight)
  {
    columns.push_back(column);
    weights.push_back(weight);
  }
  void end_row() { starts.push_back(columns.size()); }
};

/// A part of the force that does not depend on u: factor times a value for each row.
template <typename Real>
struct BasicDenseTerm {
  const Real *values = nullptr;
  double factor = 0;
};

using DenseTerm = BasicDenseTerm<double>;

/// In a parameter list, where the stage beside it says what Real is.
template <typename Real>
using DenseTerms = std::span<const BasicDenseTerm<std::type_identity_t<Real>>>;

} // namespace mrock
