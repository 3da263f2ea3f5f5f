#include "input/separation.h"

#include "input/formula.h"

#include <algorithm>
#include <optional>

namespace mrock {
namespace {

using Products = std::vector<Product>;

/// Each product costs a vector in every stage, so beyond this many, interpolation is cheaper.
constexpr std::size_t max_products = 6;
constexpr unsigned max_depth = 50;

Expression times(const Expression &a, const Expression &b)
{
  return Expression::apply("*", {a, b});
}

void add(Expression &sum, const Expression &term)
{
  sum = sum == 0 ? term : Expression::apply("+", {sum, term});
}

/// The sum of both, unless it has too many products.
std::optional<Products> merged(Products sum, const Products &more)
{
  for (const Product &product : more) {
    const auto same = std::find_if(
        sum.begin(), sum.end(), [&](const Product &known) { return known.time == product.time; });
    if (same != sum.end())
      add(same->space, product.space);
    else if (product.space != 0)
      sum.push_back(product);
  }
  return sum.size() <= max_products ? std::optional(sum) : std::nullopt;
}

/// Applies an operation to the factors in space, and to those in time, of each pair of products.
std::optional<Products> paired(std::string_view operation, const Products &a, const Products &b)
{
  Products pairs;
  for (const Product &p : a)
    for (const Product &q : b)
      pairs.push_back({Expression::apply(operation, {p.space, q.space}),
                       Expression::apply(operation, {p.time, q.time})});
  return merged({}, pairs);
}

std::optional<Products> as_products(const Expression &g, unsigned depth)
{
  if (!g.uses(var::t))
    return Products{{g, 1}};
  if (!g.uses(var::x, var::z))
    return Products{{1, g}};
  if (depth > max_depth)
    return std::nullopt;

  std::vector<Products> parts;
  for (const Expression &argument : g.arguments()) {
    auto part = as_products(argument, depth + 1);
    if (!part)
      return std::nullopt;
    parts.push_back(std::move(*part));
  }
  const std::string_view operation = g.operation();
  const auto is_single = [&](std::size_t k) { return parts[k].size() == 1; };
  if (operation == "+")
    return merged(parts[0], parts[1]);
  if (operation == "-")
    return merged(parts[0], *paired("*", {{-1, 1}}, parts[1]));
  if (operation == "*" || (operation == "/" && is_single(1)) ||
      (operation == "&&" && is_single(0) && is_single(1)))
    return paired(operation, parts[0], parts[1]);
  if (operation.starts_with('^') && is_single(0))
    return Products{{Expression::apply(operation, {parts[0][0].space}),
                     Expression::apply(operation, {parts[0][0].time})}};
  if (operation == "if" && is_single(0) && g.arguments()[2] == 0) {
    for (Product &product : parts[1])
      product = {Expression::apply("if", {parts[0][0].space, product.space, 0}),
                 Expression::apply("if", {parts[0][0].time, product.time, 0})};
    return parts[1];
  }
  return std::nullopt;
}

} // namespace

Separation separate(const Expression &g)
{
  Separation separation;
  std::vector<std::pair<double, Expression>> pending{{1, g}}; // terms with their signs
  while (!pending.empty()) {
    const auto [sign, term] = std::move(pending.back());
    pending.pop_back();
    const bool is_sum = term.operation() == "+" || term.operation() == "-";
    if (is_sum && term.uses(var::t, var::u)) {
      auto arguments = term.arguments();
      pending.emplace_back(term.operation() == "+" ? sign : -sign, std::move(arguments[1]));
      pending.emplace_back(sign, std::move(arguments[0]));
    } else if (term.uses(var::u)) {
      add(separation.reaction, times(sign, term));
    } else {
      auto products = as_products(times(sign, term), 0);
      if (products && (products = merged(separation.products, *products)))
        separation.products = *products;
      else
        add(separation.mixed, times(sign, term));
    }
  }
  return separation;
}

} // namespace mrock
