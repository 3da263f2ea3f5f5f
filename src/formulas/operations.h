#pragma once

#include <array>
#include <memory>
#include <span>
#include <string_view>

namespace mrock {

class LookupTable;

/// An operator or a function of expressions. It works on a block of values at a time.
struct Operation {
  using Arguments = std::array<const double *, 3>;

  std::string_view name;
  unsigned arity;
  void (*function)(const Arguments &arguments, std::span<double> result);
  bool jumps = false;                 ///< piecewise constant in its arguments
  const LookupTable *table = nullptr; ///< in place of the function

  void apply(const Arguments &arguments, std::span<double> result) const
  {
    if (table == nullptr)
      function(arguments, result);
    else
      look_up(arguments[0], result);
  }

private:
  void look_up(const double *arguments, std::span<double> result) const;
};

/// A table lives as long as the expressions that use it. A built-in operation needs no owner.
using SharedOperation = std::shared_ptr<const Operation>;

/// What random() is made of. No formula can name it.
inline constexpr std::string_view noise_operation = "#noise";

std::span<const Operation> all_operations();

/// The operation of that name, which must exist.
SharedOperation operation_named(std::string_view name);

} // namespace mrock
