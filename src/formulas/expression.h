#pragma once

#include "formulas/operations.h"

#include <functional>
#include <vector>

namespace mrock {

/// A formula in numbered variables, as a tree that can be taken apart and put together. It is a
/// value: it owns its nodes, and shares the tables that they look up. parse_expression() makes one
/// from text. It evaluates itself at one point; CompiledFormula evaluates it at many, and Encloser
/// bounds it over a box.
class Expression {
public:
  static constexpr unsigned no_variable = -1;

  /// A constant, a variable, or an operation on the trees that end before it.
  struct Node {
    SharedOperation operation = {};
    unsigned variable = no_variable;
    unsigned size = 1; ///< of the tree that ends here
    double value = 0;

    [[nodiscard]] bool is_variable() const { return variable != no_variable; }
    bool operator==(const Node &) const = default;
  };

  Expression(double value = 0) : nodes_{{.value = value}} {}
  static Expression variable(unsigned index);

  /// The named operation on these arguments. Constants are folded.
  static Expression apply(std::string_view name, std::vector<Expression> arguments);

  static Expression apply(SharedOperation operation, std::vector<Expression> arguments);

  /// The named operation on two arguments, without the copies that a braced list makes.
  static Expression apply(std::string_view name, Expression first, Expression second);

  /// The number of its constants, variables and operations.
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

  /// In postfix order.
  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }

  /// Whether it uses a variable from `first` to `last`.
  [[nodiscard]] bool uses(unsigned first, unsigned last) const;
  [[nodiscard]] bool uses(unsigned index) const { return uses(index, index); }
  [[nodiscard]] bool is_constant() const { return !uses(0, no_variable - 1); }

  /// Whether it calls random() or has a GivenField, and so has a value at each point but no
  /// integral.
  [[nodiscard]] bool is_pointwise() const;

  /// The outermost operation and its arguments. A constant or a variable has an empty name.
  [[nodiscard]] std::string_view operation() const;
  [[nodiscard]] std::vector<Expression> arguments() const &;
  [[nodiscard]] std::vector<Expression> arguments() &&;

  /// The parts whose outermost operation is piecewise constant. For mod(a, b), floor(a/b). For a
  /// table, the count of its jumps, or of its kinks too.
  enum class Tables { jumps, kinks };
  [[nodiscard]] std::vector<Expression> jumping_parts(Tables with = Tables::jumps) const;

  /// Whether one of those uses a variable from `first` to `last`.
  [[nodiscard]] bool jumps_in(unsigned first, unsigned last) const;

  /// Replaces each largest part that is in the variables from `first` to `last` alone by a new
  /// variable. Those are numbered from `first_new`, in the order in which the parts are returned.
  std::vector<Expression> extract_parts(unsigned first, unsigned last, unsigned first_new);

  /// A copy with a constant or another variable in the place of this one.
  [[nodiscard]] Expression with(unsigned variable, const Expression &leaf) const;

  /// Builds it anew from the inside, and lets `change` alter the arguments of each operation.
  using Change =
      std::function<void(std::string_view operation, std::vector<Expression> &arguments)>;
  [[nodiscard]] Expression rewritten(const Change &change) const;

  /// A number that tells apart the branches of its jumps in the variables from `first` to `last`.
  /// It is the constant zero if there are none.
  [[nodiscard]] Expression branch(unsigned first, unsigned last) const;

  /// The value at one point.
  [[nodiscard]] double operator()(std::span<const double> variables = {}) const;

  bool operator==(const Expression &) const = default;

private:
  [[nodiscard]] Expression part_ending_at(std::size_t position) const;

  std::vector<Node> nodes_;
};

} // namespace mrock
