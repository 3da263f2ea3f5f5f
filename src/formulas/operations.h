#pragma once

#include "base/range.h"
#include <array>
#include <memory>
#include <span>
#include <string_view>

namespace mrock {

class LookupTable;

/// A function of the position that is known only by its values, as one at the vertices of a mesh.
class GivenField {
public:
  virtual ~GivenField() = default;
  [[nodiscard]] virtual double at(const std::array<double, 3> &x) const = 0;
  [[nodiscard]] virtual Range range() const = 0;
};

/// An operator or a function of expressions. It works on a block of values at a time.
struct Operation {
  using Arguments = std::array<const double *, 3>;

  std::string_view name;
  unsigned arity;
  void (*function)(const Arguments &arguments, std::span<double> result);
  bool jumps = false;                 ///< piecewise constant in its arguments
  const LookupTable *table = nullptr; ///< in place of the function

  const GivenField *field = nullptr; ///< or else this, at its three arguments

  [[nodiscard]] bool is_built_in() const { return table == nullptr && field == nullptr; }

  void apply(const Arguments &arguments, std::span<double> result) const
  {
    if (is_built_in())
      function(arguments, result);
    else
      look_up(arguments, result);
  }

private:
  void look_up(const Arguments &arguments, std::span<double> result) const;
};

/// A table lives as long as the expressions that use it. A built-in operation needs no owner.
using SharedOperation = std::shared_ptr<const Operation>;

/// What random() is made of. No formula can name it.
inline constexpr std::string_view noise_operation = "#noise";

/// The operation that looks up a field, and keeps it alive.
SharedOperation operation_of(std::shared_ptr<const GivenField> field);

std::span<const Operation> all_operations();

/// The operation of that name, which must exist.
SharedOperation operation_named(std::string_view name);

} // namespace mrock
