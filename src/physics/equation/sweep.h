#pragma once

#include "kernels/edge_weights.h"
#include "physics/terms/force_term.h"

namespace mrock {

/// A term -beta u. A stage that takes it also adds its u at those rows to an integral.
template <typename Real>
struct BasicLosses {
  std::span<const Index> rows = {}; ///< ascending; empty if the values are those of all rows
  std::span<const Real> values = {};
  double factor = 1;
  std::span<Real> integral = {}; ///< for all rows
  double weight = 0;

  void take(const BasicStage<Real> &stage, Index first, Index last) const
  {
    const auto at = [&, step = static_cast<Real>(stage.step * factor),
                     share = static_cast<Real>(weight)](std::size_t i, std::size_t row) {
      const Real u = stage.current[row];
      stage.next[row] -= step * values[i] * u;
      integral[row] += share * u;
    };
    if (rows.empty() && !values.empty())
      for (std::size_t row = first; row < last; ++row)
        at(row, row);
    for (std::size_t i = std::lower_bound(rows.begin(), rows.end(), first) - rows.begin();
         i < rows.size() && rows[i] < last; ++i)
      at(i, rows[i]);
  }
};

/// The force at one time beside diffusion, as far as the kernels can take it in their sweep.
template <typename Real>
struct BasicSweep {
  std::vector<BasicDenseTerm<Real>> dense;
  std::vector<ScaledProfile> sparse;
  double heat_rate = 0;
  BasicLosses<Real> losses = {};

  /// Lists a profile, and returns the rate at which it supplies heat.
  double add(const ScaledProfile &profile)
  {
    if (!profile.rows.empty())
      sparse.push_back(profile);
    else if (!profile.values.empty())
      dense.push_back({profile.values.data(), profile.factor});
    return profile.factor * profile.heat;
  }

  /// Adds all but the dense terms to a stage that has been taken in the rows from `first` to before
  /// `last`.
  void finish(const BasicStage<Real> &stage, Index first, Index last) const
  {
    losses.take(stage, first, last);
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
