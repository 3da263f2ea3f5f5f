#pragma once

#include "formulas/operations.h"

#include <vector>

namespace mrock {

/// The values of one variable: one for each point, or a single one for all of them.
using Column = std::span<const double>;

/// A formula in numbered variables, as a tree that can be taken apart and evaluated by blocks.
class Expression {
public:
  Expression(double value = 0) : nodes_{{.value = value}} {}
  static Expression variable(unsigned index);

  /// The named operation on these arguments. Constants are folded.
  static Expression apply(std::string_view name, std::vector<Expression> arguments);

  /// The same for two, without the copies that a braced list makes.
  static Expression apply(std::string_view name, Expression first, Expression second);

  /// The number of its constants, variables and operations.
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

  /// Whether it uses a variable from `first` to `last`.
  [[nodiscard]] bool uses(unsigned first, unsigned last) const;
  [[nodiscard]] bool uses(unsigned index) const { return uses(index, index); }
  [[nodiscard]] bool is_constant() const { return !uses(0, no_variable - 1); }

  /// The outermost operation and its arguments. A constant or a variable has an empty name.
  [[nodiscard]] std::string_view operation() const;
  [[nodiscard]] std::vector<Expression> arguments() const &;
  [[nodiscard]] std::vector<Expression> arguments() &&;

  /// The parts whose outermost operation is piecewise constant. For mod(a, b), floor(a/b).
  [[nodiscard]] std::vector<Expression> jumping_parts() const;

  /// Whether one of those uses a variable from `first` to `last`.
  [[nodiscard]] bool jumps_in(unsigned first, unsigned last) const;

  /// Replaces each largest part that is in the variables from `first` to `last` alone by a new
  /// variable. Those are numbered from `first_new`, in the order in which the parts are returned.
  std::vector<Expression> extract_parts(unsigned first, unsigned last, unsigned first_new);

  [[nodiscard]] double operator()(std::span<const double> variables = {}) const;

  /// The values at result.size() points. A part in single values alone is not repeated for each.
  void evaluate(std::span<const Column> variables, std::span<double> result) const;

  bool operator==(const Expression &) const = default;

private:
  static constexpr unsigned no_variable = -1;

  struct Node {
    const Operation *operation = nullptr;
    unsigned variable = no_variable;
    unsigned size = 1; ///< of the tree that ends here
    double value = 0;

    bool operator==(const Node &) const = default;
  };

  [[nodiscard]] Expression part_ending_at(std::size_t position) const;
  void evaluate_block(std::span<const Column> variables, std::size_t first,
                      std::span<double> result) const;

  std::vector<Node> nodes_; ///< in postfix order
};

} // namespace mrock
