#pragma once

#include "physics/data/lumped_data.h"
#include "space/domain/sided_field.h"

namespace mrock {

/// The solubility S of a species at its rows. Its potential c/S is continuous, and c jumps between
/// phases. The state of a row where they meet is the mean of c by mass, so that the amount is
/// conserved whatever S does. That of a prescribed row is c in a phase that has its boundary.
///
/// The functions that evaluate take the rows of all species, one after the other.
class Solubility {
public:
  /// The data must outlive this. Collective.
  explicit Solubility(const LumpedData &data);

  /// The same on the rows of a patch.
  Solubility(const Solubility &whole, const Domain &patch);

  /// The part that one phase has in the rows.
  struct Phase {
    const Formula *formula = nullptr;
    CompiledFormula compiled;
    std::vector<Index> rows; ///< ascending
    std::vector<double> shares;
    PointSet points;

    [[nodiscard]] double share(Index row) const;
  };
  [[nodiscard]] const std::vector<Phase> &phases() const { return phases_; }

  /// The rows that several phases touch, ascending.
  [[nodiscard]] const std::vector<Index> &shared_rows() const { return shared_rows_; }

  /// The state over the potential, at each row.
  [[nodiscard]] std::vector<double> means(double t, std::span<const double> all) const;

  [[nodiscard]] SidedField sides(double t, std::span<const double> c,
                                 std::span<const double> all) const;

  /// A message on a row of this process where it is not positive. Empty if there is none.
  [[nodiscard]] std::string find_fault(double t, std::span<const double> all) const;

private:
  [[nodiscard]] std::vector<double> values(const Phase &phase, double t,
                                           std::span<const double> all) const;

  const Domain &domain_;
  std::vector<Phase> phases_;
  std::vector<Index> shared_rows_;
};

} // namespace mrock
