#pragma once

#include "base/snapshot.h"
#include "physics/data/lumping.h"
#include "physics/materials/heat_law.h"

#include <deque>

namespace mrock {

/// What an equation steps in place of u, if its capacity depends on u or it has a latent heat: the
/// heat of each row, over its mass. So every method conserves heat, whatever its steps miss of a
/// phase change. A row with a prescribed value holds u itself.
///
/// Rows with the same mixture of bodies share a law. One that has many rows is inverted once, as a
/// curve. The others lie between materials, and are inverted by iteration.
class Storage {
public:
  [[nodiscard]] static bool is_needed(const LumpedData &data);

  /// The data must outlive this.
  explicit Storage(const LumpedData &data);
  Storage(const Storage &) = delete;

  [[nodiscard]] std::vector<double> initial_state() const;
  void to_solution(std::span<const double> state, std::span<double> u) const;

  /// The increments of u, for those of the state from an origin, where u is `origin_u`.
  void to_increments(std::span<const double> origin, std::span<const double> origin_u,
                     std::span<const double> increments, std::span<double> of_u) const;

  /// `melted` decides at a melting point.
  [[nodiscard]] double state_of(Index row, double u, double melted) const
  {
    return is_free(row) ? law(row).heat(u, melted) : u;
  }

  /// The derivative of u by the state. It is zero while a row melts at one temperature.
  [[nodiscard]] double slope(Index row, double u) const
  {
    return is_free(row) ? 1 / law(row).capacity(u) : 1;
  }

  /// That of the materials at a row, prescribed or not.
  [[nodiscard]] const HeatLaw &law(Index row) const { return laws_[law_of_row_[row]]; }

  /// That of one of the data's bodies, whose materials must not depend on the position.
  [[nodiscard]] HeatLaw law_of(const Body &body) const;

  /// Finds the largest slope that a row may meet in a step from u, with no credit for latent heat.
  /// The radii and the inner solves take that for all rows. All processes must call this.
  void bound_slopes(std::span<const double> u);
  [[nodiscard]] double largest_slope() const { return largest_slope_; }

  void archive(const Archive &archive) { archive("largest_slope", largest_slope_); }

  [[nodiscard]] bool has_latent_heat() const { return !melting_ranges_.empty(); }

  /// A message on a row of this process whose capacity is not positive. Empty if there is none.
  [[nodiscard]] std::string find_fault(std::span<const double> u) const;

  /// A notice on a body that starts at its melting point. All processes must call this.
  [[nodiscard]] std::string notice() const;

private:
  struct Capacity {
    TabulatedLaw table;
    const Formula *formula = nullptr; ///< null for the one that is constant
    std::vector<Index> free_rows, prescribed_rows;
  };
  struct Inverse {
    std::vector<Index> rows;
    Curve curve;
  };

  [[nodiscard]] bool is_free(Index row) const { return data_.inverse_mass[row] > 0; }
  [[nodiscard]] std::vector<std::vector<double>> list_mixtures();
  void assign_laws(const std::vector<std::vector<double>> &amounts);
  void invert_laws();

  const LumpedData &data_;
  std::deque<Capacity> capacities_;
  std::vector<Range> melting_ranges_;
  std::vector<HeatLaw> laws_;
  std::vector<Index> law_of_row_;
  Curve common_inverse_; ///< of the most common law, which is applied to all rows first
  std::vector<Inverse> other_inverses_;
  std::vector<Index> remaining_rows_;
  double largest_slope_ = 1;
  mutable std::vector<double> buffer_, second_buffer_;
};

} // namespace mrock
