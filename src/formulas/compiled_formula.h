#pragma once

#include "formulas/expression.h"

#include <memory>

namespace mrock {

/// The values of one variable: one for each point, or a single one for all of them.
using Column = std::span<const double>;

/// Evaluates an Expression at many points through a BlockProgram. Each value is that of the
/// expression at that point, bit for bit. A part that depends on single values alone, as on t, is
/// evaluated once for all points, and a part that stands twice is evaluated once at each.
///
/// The first evaluate() compiles, which takes some microseconds. So keep the object where a formula
/// is evaluated often, and let an Expression convert to a temporary one elsewhere. It owns its
/// expression and its registers: one thread at a time may use it, and a copy compiles anew.
class CompiledFormula {
public:
  CompiledFormula(Expression expression = 0);
  CompiledFormula(const CompiledFormula &other);
  CompiledFormula(CompiledFormula &&other) noexcept;
  CompiledFormula &operator=(CompiledFormula other) noexcept;
  ~CompiledFormula();

  [[nodiscard]] const Expression &expression() const { return expression_; }

  /// The values at result.size() points. The column of a variable that is not used may be empty.
  void evaluate(std::span<const Column> variables, std::span<double> result) const;

private:
  class Variant;

  Expression expression_;

  /// A program for each set of variables that have been given as single values. Mostly there is
  /// one.
  mutable std::vector<std::unique_ptr<Variant>> variants_;
};

} // namespace mrock
