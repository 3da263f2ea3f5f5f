#pragma once

#include "physics/operators.h"

namespace mrock {

/// The Jacobian J of the operators at one point, on all rows or on a patch of them. The spectral
/// radii, the inner solves and the implicit solves all work with this.
///
/// Its symmetric part is diffusion with a frozen conductivity, which stage() applies without a
/// matrix. for_each_entry() lists all of J, with advection and the reactions.
///
/// Call freeze() first, unless the operators are linear. That fixes the conductivity within the
/// diffusion operators, so on all rows it holds only until those take a stage of their own. Vectors
/// hold the rows of one species after the other. All functions are collective.
class Linearisation {
public:
  /// On all rows. The operators must outlive this.
  explicit Linearisation(Operators &operators);

  /// On the chosen rows of a patch, and zero on its others. That must outlive this too.
  Linearisation(Operators &operators, const Patch &patch);

  [[nodiscard]] std::size_t species() const { return blocks_.size(); }

  void freeze(double t, std::span<const double> u, Freezing purpose = Freezing::for_stages);

  /// Takes a stage with the force J v plus the drive, which may be empty. A row that a switch has
  /// pinned follows its drive alone. The slope of u by the state counts with its bound.
  void stage(const Stage &stage, std::span<const double> drive = {});

  /// Gershgorin's bound for each vertex: the largest of its species, and infinite for a NaN.
  [[nodiscard]] std::vector<double> bounds();

  /// The block of a species in stage() is factor() times diffusion().
  [[nodiscard]] double factor(std::size_t species) const { return blocks_[species].factor; }
  [[nodiscard]] Diffusion &diffusion(std::size_t species) { return *blocks_[species].diffusion; }

  /// On all rows: the derivative of each unknown's reactions and SolutionTerms by its own u. Empty
  /// if there are none.
  [[nodiscard]] std::vector<double> own_slopes(double t, std::span<const double> u);

  /// The derivative of the rate of one unknown by the state of another. A column may be a ghost.
  struct Entry {
    Index row, column;
    std::size_t row_species, column_species;
    double value;
  };

  /// Freezes on all rows at a state, and lists J there. Entries that share a place add up.
  void for_each_entry(double t, std::span<const double> state,
                      const std::function<void(const Entry &)> &visit);

private:
  struct Block {
    Diffusion *diffusion;
    std::vector<Index> pinned; ///< positions in a vector
    double factor = 1;
    std::optional<EdgeWeights> edges; ///< of the diffusion, once they have been listed
  };

  void stage(Block &block, const Stage &stage, std::span<const double> drive);
  void list_transport(std::size_t species, const ForcePoint &point,
                      const std::function<void(const Entry &)> &visit);

  Operators &operators_;
  std::size_t rows_;             ///< of each species in a vector
  std::vector<Index> positions_; ///< of each row in a patch, if a switch may pin rows
  std::vector<std::unique_ptr<Diffusion>> diffusions_of_patch_;
  std::vector<Block> blocks_;
  std::vector<double> pinned_values_;
};

} // namespace mrock
