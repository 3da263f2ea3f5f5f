#pragma once

#include "physics/equation/equation.h"

#include <deque>

namespace mrock {

/// The species that cannot become negative, as their data and their reactions show.
///
/// The errors of a step still take them below zero, where S / (K + S) has a pole. Beyond that the
/// rate would go on to consume what is not there, and so would a product of two such factors.
class Concentrations {
public:
  /// All processes must call it.
  Concentrations(const std::deque<Equation> &equations, const Communicator &processes);

  /// The same rate for all values that the species can take, but without such poles.
  [[nodiscard]] Expression without_poles(const Expression &rate) const;

  /// The rate with the middle of its initial values in the place of each species.
  [[nodiscard]] Expression at_typical_values(Expression rate) const;

  [[nodiscard]] bool includes(std::size_t species) const { return is_concentration_[species]; }

private:
  [[nodiscard]] std::vector<Enclosure> variables(const VariableBox &box, std::size_t species) const;
  [[nodiscard]] bool may_fall_below_zero(const Equation &equation, std::size_t species) const;

  std::vector<bool> is_concentration_;
  std::vector<double> typical_values_;
};

} // namespace mrock
