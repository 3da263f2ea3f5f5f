#pragma once

#include <span>

namespace mrock {

/// What an equation steps in place of u, such as the heat per unit of capacity. The state is a
/// function of u that rises with it. An equation with no storage steps u itself.
class Storage {
public:
  virtual ~Storage() = default;

  virtual void to_solution(std::span<const double> state, std::span<double> u) const = 0;
  [[nodiscard]] virtual double state_of(double u) const = 0;

  /// Bounds the derivative of u by the state. The radii and the inner solves take this for it.
  [[nodiscard]] virtual double largest_slope() const = 0;
};

} // namespace mrock
