#pragma once

#include <array>
#include <span>
#include <string_view>

namespace mrock {

/// An operator or a function of expressions. It works on a block of values at a time.
struct Operation {
  using Arguments = std::array<const double *, 3>;

  std::string_view name;
  unsigned arity;
  void (*apply)(const Arguments &arguments, std::span<double> result);
  bool jumps = false; ///< piecewise constant in its arguments
};

std::span<const Operation> all_operations();

/// The operation of that name, which must exist.
const Operation &operation_named(std::string_view name);

} // namespace mrock
