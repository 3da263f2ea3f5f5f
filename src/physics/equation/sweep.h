#pragma once

#include "kernels/edge_weights.h"
#include "physics/terms/force_term.h"

namespace mrock {

/// The force at one time, as far as it does not depend on the solution.
template <typename Real>
struct BasicSweep {
  std::vector<BasicDenseTerm<Real>> dense;
  std::vector<ScaledProfile> sparse;
  double heat_rate = 0;

  /// Adds the sparse terms to a stage that has been taken in the rows from `first` to before
  /// `last`.
  void finish(const BasicStage<Real> &stage, Index first, Index last) const
  {
    for (const auto &[rows, values, factor, heat] : sparse)
      for (std::size_t i = std::lower_bound(rows.begin(), rows.end(), first) - rows.begin();
           i < rows.size() && rows[i] < last; ++i)
        stage.next[rows[i]] += static_cast<Real>(stage.step * factor * values[i]);
  }

  /// Adds a multiple of all terms to a vector.
  void add_to(double multiple, std::span<Real> force) const
  {
    for (const BasicDenseTerm<Real> &term : dense)
      for (std::size_t i = 0; i < force.size(); ++i)
        force[i] += multiple * term.factor * term.values[i];
    finish({.next = force, .step = multiple}, 0, force.size());
  }
};

using Sweep = BasicSweep<double>;

} // namespace mrock
