#pragma once

#include "base/input_error.h"
#include "base/limits.h"
#include "formulas/expression.h"

namespace mrock {

/// An entry of the input, for messages: "Equation/Source", and where it was set.
struct Place {
  std::string name;
  Origin origin;

  [[nodiscard]] InputError error(const std::string &problem) const
  {
    return {origin, name + ": " + problem};
  }
};

/// An expression, and the entry that it came from.
struct Formula {
  Expression expression;
  Place place;

  bool operator==(const Formula &other) const { return expression == other.expression; }
};

/// The variables of formulas on a mesh.
namespace var {
inline constexpr unsigned x = 0;
inline constexpr unsigned z = 2;
inline constexpr unsigned t = 3;
inline constexpr unsigned u = 4;
inline constexpr unsigned count = 5;

/// Species k is variable first_species + k. In the formulas of a species, u stands for itself.
inline constexpr unsigned first_species = count;

/// The largest u so far. It follows the one unknown of a file that has no species.
inline constexpr unsigned peak = first_species + 1;
/// ddx, ddy, ddz and grad2 of each species follow all of those. Only CellFormulas evaluates them.
inline constexpr unsigned first_gradient = first_species + limits::species + 1;
inline constexpr std::array<std::string_view, 4> gradient_names{"ddx", "ddy", "ddz", "grad2"};

inline constexpr unsigned last_species = Expression::no_variable - 1;
} // namespace var

inline bool uses_gradients(const Expression &expression)
{
  return expression.uses(var::first_gradient, var::last_species);
}

/// The value of a formula at a point of any dimension.
inline double value_at(const Expression &expression, std::span<const double> x, double t = 0)
{
  std::array variables{0.0, 0.0, 0.0, t, 0.0};
  for (std::size_t d = 0; d < std::min<std::size_t>(x.size(), 3); ++d)
    variables[d] = x[d];
  return expression(variables);
}

} // namespace mrock
