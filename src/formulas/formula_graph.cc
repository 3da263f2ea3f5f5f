#include "formulas/formula_graph.h"

#include "base/assertions.h"
#include "formulas/lookup_table.h"
#include <algorithm>
#include <bit>
#include <numbers>

namespace mrock {

namespace {

/// A root or a logarithm has no finite slope at zero, and takes the one here. That is far below any
/// value in any units, while the products of a few such slopes stay finite.
constexpr double least_base = 1e-60;

FormulaGraph::Value above_zero(FormulaGraph::Value x)
{
  return larger(x, x.like(least_base));
}

/// The derivative of a circular or hyperbolic function or of its inverse, where its value is `of`.
FormulaGraph::Value slope_of_trigonometric(std::string_view name, FormulaGraph::Value a,
                                           FormulaGraph::Value of)
{
  const auto call = [&](std::string_view function) { return a.graph->apply(function, {a}); };
  const FormulaGraph::Value one = a.like(1);
  if (name == "sin" || name == "sinh")
    return call(name == "sin" ? "cos" : "cosh");
  if (name == "cos" || name == "cosh")
    return name == "cos" ? -1 * call("sin") : call("sinh");
  if (name == "tan" || name == "cot")
    return (name == "tan" ? 1 : -1) * (one + of * of);
  if (name == "sec" || name == "csc")
    return name == "sec" ? of * call("tan") : -1 * (of * call("cot"));
  if (name == "tanh")
    return one - of * of;
  if (name == "asin" || name == "acos")
    return a.like(name == "asin" ? 1 : -1) / root(above_zero(one - a * a));
  if (name == "atan" || name == "atanh")
    return one / (name == "atan" ? one + a * a : one - a * a);
  MROCK_ASSERT(name == "asinh" || name == "acosh", "each function has a derivative");
  return one / root(above_zero(name == "asinh" ? a * a + one : a * a - one));
}

/// The derivative of a function of one argument, where its value is `of`.
FormulaGraph::Value slope_of_function(std::string_view name, FormulaGraph::Value a,
                                      FormulaGraph::Value of)
{
  if (name == "exp")
    return of;
  if (name.starts_with('^'))
    return name == "^2" ? 2 * a : name == "^3" ? 3 * (a * a) : 4 * (a * a * a);
  if (name == "abs")
    return a.graph->apply("sign", {a});
  if (name == "sqrt")
    return a.like(0.5) / root(above_zero(a));
  if (name == "ln" || name.starts_with("log"))
    return a.like(name == "log2"    ? std::numbers::log2e
                  : name == "log10" ? std::numbers::log10e
                                    : 1) /
           above_zero(a);
  if (name.starts_with("erf"))
    return (name == "erf" ? 2 : -2) * std::numbers::inv_sqrtpi *
           a.graph->apply("exp", {-1 * (a * a)});
  return slope_of_trigonometric(name, a, of);
}

} // namespace

bool FormulaGraph::is_number(Value a) const
{
  return nodes_[a.node].is_constant();
}

bool FormulaGraph::Value::is(double number) const
{
  return graph->is_number(*this) && graph->nodes_[node].value == number;
}

FormulaGraph::Value FormulaGraph::add(Node node)
{
  const double value = algebra_ == Algebra::simplified ? node.value + 0.0 : node.value; // -0 is 0
  const Key key{node.operation.get(), node.arguments, node.input,
                std::bit_cast<std::uint64_t>(value)};
  const auto [found, is_new] = known_.try_emplace(key, nodes_.size());
  if (is_new)
    nodes_.push_back(std::move(node));
  return {this, found->second};
}

FormulaGraph::Value FormulaGraph::apply(const SharedOperation &operation,
                                        const std::vector<Value> &arguments)
{
  Node node{operation};
  Operation::Arguments numbers{};
  bool is_constant = true;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    node.arguments[k] = arguments[k].node;
    node.is_uniform &= nodes_[arguments[k].node].is_uniform;
    numbers[k] = &nodes_[arguments[k].node].value;
    is_constant &= is_number(arguments[k]);
  }
  if (!is_constant)
    return add(std::move(node));
  double value = 0;
  operation->apply(numbers, {&value, 1});
  return constant(value);
}

// A number comes second, in a sum or a product.
std::optional<FormulaGraph::Value> FormulaGraph::folded(std::string_view name, Value a, Value b)
{
  const bool is_sum = name == "+" || name == "-";
  const bool is_product = name == "*" || name == "/";
  if ((is_sum && b.is(0)) || (is_product && (b.is(1) || a.is(0))))
    return a;
  if (name == "*" && b.is(0))
    return b;
  if (name == "-" && a.is(0))
    return -1 * b;
  if (name == "/" && is_number(b) && !is_number(a))
    return 1 / nodes_[b.node].value * a;
  const Node second = nodes_[b.node];
  if (is_sum && second.operation != nullptr && second.operation->name == "*" &&
      Value{this, second.arguments[1]}.is(-1))
    return apply(name == "+" ? "-" : "+", {a, {this, second.arguments[0]}});
  return std::nullopt;
}

FormulaGraph::Value FormulaGraph::apply(std::string_view name, std::vector<Value> arguments)
{
  if (algebra_ == Algebra::as_written)
    return apply(operation_named(name), arguments);
  if (name == "+" || name == "*")
    std::ranges::sort(arguments, {}, [&](Value a) { return std::pair(is_number(a), a.node); });
  if (arguments.size() == 2)
    if (const std::optional<Value> simpler = folded(name, arguments[0], arguments[1]))
      return *simpler;
  if (name == "if" && (arguments[1].node == arguments[2].node || is_number(arguments[0])))
    return arguments[arguments[0].is(0) ? 2 : 1];
  return apply(operation_named(name), arguments);
}

FormulaGraph::Value FormulaGraph::of(const Expression &expression, std::span<const Value> variables)
{
  std::vector<Value> stack;
  for (const Expression::Node &node : expression.nodes()) {
    if (node.operation == nullptr) {
      stack.push_back(node.is_variable() ? variables[node.variable] : constant(node.value));
      continue;
    }
    const std::vector<Value> arguments(stack.end() - node.operation->arity, stack.end());
    stack.resize(stack.size() - arguments.size());
    const bool may_fold = algebra_ == Algebra::simplified && node.operation->is_built_in();
    stack.push_back(may_fold ? apply(node.operation->name, arguments)
                             : apply(node.operation, arguments));
  }
  return stack.back();
}

FormulaGraph::Value FormulaGraph::partial(Value of, const std::vector<Value> &arguments,
                                          std::size_t k)
{
  const SharedOperation operation = nodes_[of.node].operation;
  const std::string_view name = operation->name;
  const Value a = arguments[0];
  const Value b = arguments.back();
  if (name == "+" || name == "-")
    return constant(k == 1 && name == "-" ? -1 : 1);
  if (name == "*")
    return arguments[1 - k];
  if (name == "/")
    return k == 0 ? constant(1) / b : -1 * (of / b);
  if (name == "mod")
    return k == 0 ? constant(1) : -1 * apply("floor", {a / b});
  if (name == "atan2")
    return (k == 0 ? b : -1 * a) / (a * a + b * b);
  if (name == "pow") // a root has no slope at zero
    return k == 0
               ? b * apply(name,
                           {if_above(magnitude(a), constant(least_base), a, constant(least_base)),
                            b - b.like(1)})
               : of * apply("ln", {larger(a, constant(least_base))});
  if (operation->table != nullptr)
    return apply(operation->table->slope_operation(), {a});
  return slope_of_function(name, a, of);
}

FormulaGraph::Value FormulaGraph::chain_rule(Value of, const std::vector<Value> &arguments,
                                             std::vector<Value> slopes)
{
  const Operation &operation = *nodes_[of.node].operation;
  const std::string_view name = operation.name;
  if (operation.jumps || name == noise_operation || operation.field != nullptr || name == "==" ||
      name == "!=" || name == "&&" || name == "||")
    return constant(0);
  if (name == "if")
    return apply(name, {arguments[0], slopes[1], slopes[2]});
  if (name == "min" || name == "max")
    return if_above(arguments[0], arguments[1], slopes[name == "max" ? 0 : 1],
                    slopes[name == "max" ? 1 : 0]);
  Value sum = constant(0);
  for (std::size_t k = 0; k < arguments.size(); ++k)
    if (!slopes[k].is(0))
      sum = sum + partial(of, arguments, k) * slopes[k];
  return sum;
}

FormulaGraph::Value FormulaGraph::derivative(Value of, Value by)
{
  const Node node = nodes_[of.node];
  if (node.operation == nullptr || node.is_uniform)
    return constant(of.node == by.node ? 1 : 0);
  if (const auto found = derivatives_.find({of.node, by.node}); found != derivatives_.end())
    return {this, found->second};
  std::vector<Value> arguments;
  std::vector<Value> slopes;
  for (unsigned k = 0; k < node.operation->arity; ++k)
    slopes.push_back(derivative(arguments.emplace_back(Value{this, node.arguments[k]}), by));
  const Value result = chain_rule(of, arguments, std::move(slopes));
  derivatives_[{of.node, by.node}] = result.node;
  return result;
}

} // namespace mrock
