#include "formulas/expression.h"

#include "base/assertions.h"
#include "formulas/lookup_table.h"

#include <algorithm>
#include <cmath>
#include <string>

namespace mrock {

Expression Expression::variable(unsigned index)
{
  Expression expression;
  expression.nodes_[0].variable = index;
  return expression;
}

Expression Expression::apply(std::string_view name, std::vector<Expression> arguments)
{
  if (name == "pow")
    for (const int exponent : {2, 3, 4})
      if (arguments[1] == exponent) {
        arguments.pop_back();
        return apply("^" + std::to_string(exponent), std::move(arguments));
      }
  if ((name == "*" || name == "/") && arguments[1] == 1)
    return std::move(arguments[0]);
  if (name == "*" && arguments[0] == 1)
    return std::move(arguments[1]);
  if (name == "if" && (arguments[0] == 0 || arguments[0] == 1))
    return std::move(arguments[arguments[0] == 1 ? 1 : 2]);
  return apply(operation_named(name), std::move(arguments));
}

Expression Expression::apply(SharedOperation operation, std::vector<Expression> arguments)
{
  const bool is_constant = std::all_of(arguments.begin(), arguments.end(), [](const auto &part) {
    return part.size() == 1 && part.is_constant();
  });
  Expression result = std::move(arguments[0]);
  auto &nodes = result.nodes_;
  for (std::size_t k = 1; k < arguments.size(); ++k)
    nodes.insert(nodes.end(), arguments[k].nodes_.begin(), arguments[k].nodes_.end());
  nodes.push_back(
      {.operation = std::move(operation), .size = static_cast<unsigned>(nodes.size() + 1)});
  if (is_constant)
    return result();
  return result;
}

Expression Expression::apply(std::string_view name, Expression first, Expression second)
{
  std::vector<Expression> arguments;
  arguments.push_back(std::move(first));
  arguments.push_back(std::move(second));
  return apply(name, std::move(arguments));
}

bool Expression::uses(unsigned first, unsigned last) const
{
  return std::any_of(nodes_.begin(), nodes_.end(), [&](const Node &node) {
    return first <= node.variable && node.variable <= last && node.variable != no_variable;
  });
}

bool Expression::is_pointwise() const
{
  return std::ranges::any_of(nodes_, [](const Node &node) {
    return node.operation != nullptr &&
           (node.operation->name == noise_operation || node.operation->field != nullptr);
  });
}

std::string_view Expression::operation() const
{
  return nodes_.size() > 1 ? nodes_.back().operation->name : "";
}

Expression Expression::part_ending_at(std::size_t position) const
{
  Expression part;
  const auto end = nodes_.begin() + position + 1;
  part.nodes_.assign(end - nodes_[position].size, end);
  return part;
}

std::vector<Expression> Expression::arguments() const &
{
  return Expression(*this).arguments();
}

std::vector<Expression> Expression::arguments() &&
{
  if (nodes_.size() == 1)
    return {};
  std::vector<Expression> parts(nodes_.back().operation->arity);
  nodes_.pop_back();
  for (std::size_t k = parts.size() - 1; k > 0; --k) {
    parts[k] = part_ending_at(nodes_.size() - 1);
    nodes_.resize(nodes_.size() - parts[k].size());
  }
  parts[0] = std::move(*this); // in a long sum, this is nearly all of it
  return parts;
}

std::vector<Expression> Expression::jumping_parts(Tables with) const
{
  std::vector<Expression> parts;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Operation *operation = nodes_[i].operation.get();
    if (operation == nullptr)
      continue;
    if (operation->jumps)
      parts.push_back(part_ending_at(i));
    else if (operation->name == "mod")
      parts.push_back(apply("floor", {apply("/", part_ending_at(i).arguments())}));
    else if (const LookupTable *table = operation->table)
      if (const auto &count = with == Tables::jumps ? table->jump_count() : table->knot_count())
        parts.push_back(apply(count, part_ending_at(i).arguments()));
  }
  return parts;
}

bool Expression::jumps_in(unsigned first, unsigned last) const
{
  const std::vector<Expression> parts = jumping_parts();
  return std::any_of(parts.begin(), parts.end(),
                     [&](const Expression &part) { return part.uses(first, last); });
}

std::vector<Expression> Expression::extract_parts(unsigned first, unsigned last, unsigned first_new)
{
  // How many of the first i nodes are other variables.
  std::vector<unsigned> others{0};
  for (const Node &node : nodes_)
    others.push_back(
        others.back() +
        ((node.variable < first || node.variable > last) && node.variable != no_variable ? 1 : 0));

  // From the root down, so that the largest part is met first.
  std::vector<Expression> parts;
  std::vector<Node> reversed;
  for (std::size_t end = nodes_.size(); end > 0;) {
    const Node &root = nodes_[end - 1];
    const bool is_number = root.operation == nullptr && root.variable == no_variable;
    if (is_number || others[end] > others[end - root.size]) {
      reversed.push_back(nodes_[--end]);
      continue;
    }
    Expression part = part_ending_at(end - 1);
    end -= part.size();
    const auto position = std::find(parts.begin(), parts.end(), part) - parts.begin();
    reversed.push_back({.variable = first_new + static_cast<unsigned>(position)});
    if (position == std::ssize(parts))
      parts.push_back(std::move(part));
  }

  nodes_.assign(reversed.rbegin(), reversed.rend());
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Node &node = nodes_[i];
    node.size = 1;
    if (node.operation == nullptr)
      continue;
    for (unsigned k = 0; k < node.operation->arity; ++k)
      node.size += nodes_[i - node.size].size;
  }
  return parts;
}

Expression Expression::with(unsigned variable, const Expression &leaf) const
{
  MROCK_ASSERT(leaf.size() == 1, "one node takes the place of another");
  Expression result = *this;
  for (Node &node : result.nodes_)
    node = node.variable == variable ? leaf.nodes_[0] : node;
  return result;
}

Expression Expression::rewritten(const Change &change) const
{
  std::vector<Expression> stack;
  for (const Node &node : nodes_) {
    if (node.operation == nullptr) {
      stack.emplace_back().nodes_[0] = node;
      continue;
    }
    const auto first = stack.end() - node.operation->arity;
    std::vector<Expression> arguments(std::make_move_iterator(first),
                                      std::make_move_iterator(stack.end()));
    stack.erase(first, stack.end());
    change(node.operation->name, arguments);
    stack.push_back(!node.operation->is_built_in()
                        ? apply(node.operation, std::move(arguments))
                        : apply(node.operation->name, std::move(arguments)));
  }
  return std::move(stack.back());
}

Expression Expression::branch(unsigned first, unsigned last) const
{
  // Whole numbers with weights that no combination of them cancels.
  Expression sum;
  for (double k = 1; Expression & part : jumping_parts())
    if (part.uses(first, last)) {
      Expression term = apply("*", std::move(part), std::exp(1 / k++));
      sum = sum == 0 ? std::move(term) : apply("+", std::move(sum), std::move(term));
    }
  return sum;
}

double Expression::operator()(std::span<const double> variables) const
{
  thread_local std::vector<double> stack;
  stack.resize(std::max(stack.size(), nodes_.size() + 2));
  double *top = stack.data();
  for (const Node &node : nodes_) {
    if (node.operation == nullptr) {
      *top = node.variable == no_variable ? node.value : variables[node.variable];
    } else {
      top -= node.operation->arity;
      node.operation->apply({top, top + 1, top + 2}, {top, 1});
    }
    ++top;
  }
  return stack[0];
}

} // namespace mrock
