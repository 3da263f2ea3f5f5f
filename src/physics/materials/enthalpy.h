#pragma once

#include "base/snapshot.h"
#include "physics/data/lumped_data.h"
#include "physics/materials/heat_law.h"

#include "physics/data/initial_values.h"
#include <deque>

namespace mrock {

/// The relation between u and the state, which is what the integrator steps. If the capacity
/// depends on u, or there is a latent heat, the state of a row is its enthalpy over its mass. So
/// every method conserves heat, whatever its steps miss of a phase change. Otherwise the state is u
/// itself, as it always is in a row with a prescribed value.
///
/// Rows with the same mixture of bodies share a law. One that has many rows is inverted once, as a
/// curve. The others lie between materials, and are inverted by iteration.
class Enthalpy {
public:
  /// The data must outlive this.
  explicit Enthalpy(const LumpedData &data);
  Enthalpy(const Enthalpy &) = delete;

  /// Whether the state is the enthalpy, and so differs from u: in any row, or in this one. Only
  /// then are there laws to ask for.
  [[nodiscard]] bool is_state() const { return is_state_; }
  [[nodiscard]] bool is_state(Index row) const { return is_state_ && is_free(row); }

  [[nodiscard]] std::vector<double> state_of(const InitialValues &values) const;
  void to_solution(std::span<const double> state, std::span<double> u) const;

  /// The increments of u, for those of the state from an origin, where u is `origin_u`.
  void to_increments(std::span<const double> origin, std::span<const double> origin_u,
                     std::span<const double> increments, std::span<double> of_u) const;

  /// `melted` decides at a melting point.
  [[nodiscard]] double state_of(Index row, double u, double melted) const
  {
    return is_state(row) ? law(row).heat(u, melted) : u;
  }

  /// What a row holds in a state, whether it is free or not.
  [[nodiscard]] double heat(Index row, double state) const
  {
    return data_.mass[row] * (is_state_ && !is_free(row) ? law(row).heat(state) : state);
  }
  /// That of all rows of all processes. Collective.
  [[nodiscard]] double total_heat(std::span<const double> state) const;

  /// u in a row, for its state.
  [[nodiscard]] double solution(Index row, double state) const
  {
    return is_state(row) ? law(row).solution(state) : state;
  }

  /// The derivative of u by the state. It is zero while a row melts at one temperature.
  [[nodiscard]] double slope(Index row, double u) const
  {
    return is_state(row) ? 1 / law(row).capacity(u) : 1;
  }

  /// That of the materials at a row, prescribed or not.
  [[nodiscard]] const HeatLaw &law(Index row) const { return laws_[law_of_row_[row]]; }

  /// The state of a free row at which the sum y + weight u has changed by this much, from y and its
  /// u.
  [[nodiscard]] double state_after(Index row, double y, double u, double weight,
                                   double change) const;

  /// The share of the latent heat that a row has taken up.
  [[nodiscard]] double liquid_fraction(Index row, double state, double u) const;
  [[nodiscard]] std::vector<double> liquid_fractions(std::span<const double> state,
                                                     std::span<const double> u) const;

  /// That of one of the data's bodies, whose materials must not depend on the position.
  [[nodiscard]] HeatLaw law_of(const Body &body) const;

  /// Finds the largest slope that a row may meet in a step from u, with no credit for latent heat.
  /// The radii and the inner solves take that for all rows. All processes must call this.
  void bound_slopes(std::span<const double> u);
  [[nodiscard]] double largest_slope() const { return largest_slope_; }

  void archive(const Archive &archive);

  [[nodiscard]] const std::vector<Range> &melting_ranges() const { return melting_ranges_; }
  [[nodiscard]] bool has_latent_heat() const { return !melting_ranges_.empty(); }

  /// A message on a row of this process whose capacity is not positive. Empty if there is none.
  [[nodiscard]] std::string find_fault(std::span<const double> u) const;

  /// Gives a notice on a body that starts at its melting point. Collective.
  void check_melting_points(const InitialValues &values) const;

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

  [[nodiscard]] bool is_free(Index row) const { return data_.constraints.is_free(row); }
  [[nodiscard]] std::vector<std::vector<double>> list_mixtures();
  void assign_laws(const std::vector<std::vector<double>> &amounts);
  void invert_laws();

  const LumpedData &data_;
  bool is_state_;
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
