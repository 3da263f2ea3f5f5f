#pragma once

#include "physics/equation/equation.h"

#include <deque>
#include <numeric>

namespace mrock {

/// The force of an equation on some of its rows, linearised: diffusion with a frozen conductivity,
/// plus the slope of each row's terms. The radii and the inner solves work with this.
class Jacobian {
public:
  /// `diffusion` acts on vectors whose first entries are these rows. Both must outlive this.
  Jacobian(const Equation &equation, Diffusion &diffusion, std::span<const Index> rows);

  /// Linearises at u, given as such a vector, for a solution of this size.
  void freeze(double t, std::span<const double> u, double size,
              Freezing purpose = Freezing::for_stages);

  /// Takes a stage with the force J v plus the drive, which may be empty. A row that a term pins
  /// follows its drive alone.
  void stage(const Stage &stage, std::span<const double> drive);

  /// Gershgorin's bound for each row.
  [[nodiscard]] std::vector<double> bounds();

  /// J is this factor times the sum of the diffusion and the slopes, of which there may be none.
  [[nodiscard]] double factor() const { return slope_of_storage_; }
  [[nodiscard]] std::span<const double> slopes() const { return slopes_.values; }

private:
  Diffusion &diffusion_;
  std::size_t rows_;
  const Storage *storage_;
  double slope_of_storage_ = 1;
  std::vector<ForceTerm::SlopeFunction> slope_functions_;
  LocalSlopes slopes_;
  std::vector<double> pinned_values_;
};

inline std::vector<Jacobian> jacobians_of_all_rows(std::deque<Equation> &equations)
{
  std::vector<Index> rows(equations.front().data().mass.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<Jacobian> jacobians;
  jacobians.reserve(equations.size());
  for (Equation &equation : equations)
    jacobians.emplace_back(equation, equation.diffusion(), rows);
  return jacobians;
}

} // namespace mrock
