#pragma once

#include "physics/operators.h"

namespace mrock {

/// The Jacobian R of the reactions at the rows of a patch, by the state, as a dense block of the
/// species for each row. Vectors are those of the patch.
class FastReactions {
public:
  /// Both must outlive this. The operators must have been told of the fast rows.
  FastReactions(Operators &operators, const Patch &patch);

  void freeze(double t, std::span<const double> u);

  /// The derivative of species k by species l, at position i of the patch.
  [[nodiscard]] double entry(Index i, std::size_t k, std::size_t l) const
  {
    return blocks_[(i * species_ + k) * species_ + l];
  }

  /// The pairs (k, l) that may have an entry in a row of this process.
  [[nodiscard]] const std::vector<std::pair<std::size_t, std::size_t>> &pairs() const
  {
    return pairs_;
  }

  /// Prepares the local average C = 2 S - S^2, with S = (I - a R)^{-1}.
  void prepare_average(double a);

  /// Replaces a force A w by C (A w + R w).
  void add_and_average(std::span<const double> w, std::span<double> force);

private:
  Operators &operators_;
  const Patch &patch_;
  std::size_t species_;
  std::vector<Index> positions_; ///< in the patch, of each of its rows
  std::vector<Index> reacting_;  ///< positions that have a block
  std::vector<std::pair<std::size_t, std::size_t>> pairs_;
  std::vector<double> blocks_, averages_, sums_;
};

} // namespace mrock
