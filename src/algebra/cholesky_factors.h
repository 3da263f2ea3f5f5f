#pragma once

#include "base/index.h"

namespace mrock {

/// The factors L D L^T of a matrix, laid out for many solves with one vector each.
///
/// Neighbouring columns of L mostly have the same rows. A few of them make a panel, which lists
/// those rows once, and holds its values row by row.
class CholeskyFactors {
public:
  /// A column of L below its diagonal, with the entry of D.
  struct Column {
    double pivot;
    std::span<const int> rows; ///< ascending
    std::span<const double> values;
  };

  CholeskyFactors() = default;
  explicit CholeskyFactors(std::span<const Column> columns);

  /// Replaces b by the solution. Both are in the order of elimination.
  void solve(std::span<double> b) const;

private:
  struct Panel {
    Index width, height; ///< its columns, and its rows below those
  };

  void add_panel(Index first, std::span<const Column> columns);

  std::vector<Panel> panels_;
  std::vector<Index> rows_;
  std::vector<double> values_; ///< of each panel: the triangle within its columns, then the rest
  std::vector<double> inverse_pivots_;
};

} // namespace mrock
