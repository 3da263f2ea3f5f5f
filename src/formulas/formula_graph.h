#pragma once

#include "formulas/expression.h"

#include <cstdint>
#include <map>
#include <optional>

namespace mrock {

/// Many formulas as one graph, in which a part that they share is one node. So a rate that stands
/// in the sources of ten species is evaluated once, and rounded alike in all of them.
///
/// Make the inputs, build on them with of(), derivative() and the operators of Value, and give the
/// results to a BlockProgram. A Value points to its graph, which therefore cannot move.
class FormulaGraph {
public:
  static constexpr unsigned no_input = -1;

  enum class Algebra {
    /// Sums with zero and products with zero or one fold away, so code that is written for a dense
    /// matrix yields just the operations of a sparse one. A division by a constant becomes a
    /// product, which may round differently.
    simplified,

    /// Each operation stays, so the values are those of the Expression, bit for bit.
    as_written
  };

  /// A constant, an input, or an operation on earlier nodes.
  struct Node {
    SharedOperation operation = {};
    std::array<unsigned, 3> arguments{};
    unsigned input = no_input;
    double value = 0;
    bool is_uniform = true; ///< whether it has one value for all points

    [[nodiscard]] bool is_constant() const { return operation == nullptr && input == no_input; }
  };

  /// A node, with the operators of a number.
  struct Value {
    FormulaGraph *graph = nullptr;
    unsigned node = 0;

    [[nodiscard]] bool is(double number) const;
    [[nodiscard]] Value like(double number) const { return graph->constant(number); }
    friend Value operator+(Value a, Value b) { return a.graph->apply("+", {a, b}); }
    friend Value operator-(Value a, Value b) { return a.graph->apply("-", {a, b}); }
    friend Value operator*(Value a, Value b) { return a.graph->apply("*", {a, b}); }
    friend Value operator/(Value a, Value b) { return a.graph->apply("/", {a, b}); }
    friend Value operator*(double a, Value b) { return b.like(a) * b; }
    friend Value larger(Value a, Value b) { return a.graph->apply("max", {a, b}); }
    friend Value smaller(Value a, Value b) { return a.graph->apply("min", {a, b}); }
    friend Value magnitude(Value a) { return a.graph->apply("abs", {a}); }
    friend Value root(Value a) { return a.graph->apply("sqrt", {a}); }

    /// `yes` where a > b, and else `no`.
    friend Value if_above(Value a, Value b, Value yes, Value no)
    {
      return a.graph->apply("if", {a.graph->apply(">", {a, b}), yes, no});
    }
  };

  explicit FormulaGraph(Algebra algebra = Algebra::simplified) : algebra_(algebra) {}
  FormulaGraph(const FormulaGraph &) = delete;

  Value constant(double value) { return add({.value = value}); }
  Value input(unsigned number, bool is_uniform = false)
  {
    return add({.input = number, .is_uniform = is_uniform});
  }
  Value apply(std::string_view name, std::vector<Value> arguments);

  /// An expression, with these values as its variables.
  Value of(const Expression &expression, std::span<const Value> variables);

  /// By the chain rule, so that derivatives cancel exactly where the values do.
  Value derivative(Value of, Value by);

  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  [[nodiscard]] Algebra algebra() const { return algebra_; }

private:
  Value add(Node node);
  Value apply(const SharedOperation &operation, const std::vector<Value> &arguments);
  [[nodiscard]] std::optional<Value> folded(std::string_view name, Value a, Value b);
  [[nodiscard]] bool is_number(Value a) const;
  Value chain_rule(Value of, const std::vector<Value> &arguments, std::vector<Value> slopes);
  Value partial(Value of, const std::vector<Value> &arguments, std::size_t k);

  using Key = std::tuple<const Operation *, std::array<unsigned, 3>, unsigned, std::uint64_t>;
  Algebra algebra_;
  std::vector<Node> nodes_;
  std::map<Key, unsigned> known_; ///< the node with each operation, arguments, input and value
  std::map<std::pair<unsigned, unsigned>, unsigned> derivatives_; ///< of a node, by a node
};

} // namespace mrock
