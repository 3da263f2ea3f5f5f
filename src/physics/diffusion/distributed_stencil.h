#pragma once

#include "kernels/stencil.h"
#include "parallel/ghost_exchange.h"

namespace mrock {

/// Edge weights on the rows of one process. The tuned kernels take those between its own rows.
class DistributedStencil {
public:
  /// Columns from edges.rows() on are ghosts. The exchange must outlive this.
  DistributedStencil(const EdgeWeights &edges, const GhostExchange &exchange);

  /// Takes a stage with the force A u plus the terms.
  template <typename Real>
  void stage(const BasicStage<Real> &stage, DenseTerms<Real> terms) const;

  /// The same in steps: start(), the sweep of the interior in at least the border rows, and
  /// finish().
  template <typename Real>
  void start(const BasicStage<Real> &stage) const
  {
    exchange_.start(stage.argument());
  }
  template <typename Real>
  void finish(const BasicStage<Real> &stage) const;
  [[nodiscard]] std::span<const Index> border_rows() const { return border_rows_; }

  [[nodiscard]] const Stencil &interior() const { return interior_; }

  /// The weights of a row in the kernels, and whether one of all its weights is negative.
  [[nodiscard]] std::size_t row_length(Index row) const { return row_lengths_[row]; }
  [[nodiscard]] bool has_negative_weight(Index row) const { return has_negative_weight_[row]; }
  [[nodiscard]] bool has_negative_weights() const
  {
    return std::ranges::count(has_negative_weight_, true) > 0;
  }

private:
  EdgeWeights split_off_border(const EdgeWeights &edges);

  const GhostExchange &exchange_;
  std::vector<Index> row_lengths_;
  std::vector<bool> has_negative_weight_;
  std::vector<Index> border_rows_; ///< those with neighbours on other processes
  EdgeWeights border_;             ///< a row for each of these, with the ghosts counted from zero
  Stencil interior_;
};

} // namespace mrock
