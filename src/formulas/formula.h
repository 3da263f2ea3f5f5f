#pragma once

#include "base/input_error.h"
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
inline constexpr unsigned last_species = Expression::no_variable - 1;
} // namespace var

/// The value of a formula at a point of any dimension.
inline double value_at(const Expression &expression, std::span<const double> x, double t = 0)
{
  return expression(std::array{x[0], x.size() > 1 ? x[1] : 0, x.size() > 2 ? x[2] : 0, t, 0.0});
}

} // namespace mrock
