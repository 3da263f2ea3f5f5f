#include "formulas/separation.h"

#include "formulas/formula.h"

#include <algorithm>
#include <optional>

namespace mrock {
namespace {

using Products = std::vector<Product>;

/// Each product costs a vector in every stage, so beyond this many, interpolation is cheaper.
constexpr std::size_t max_products = 6;

/// Bounds the recursion, each level of which copies its part of the formula.
constexpr unsigned max_depth = 50;

void add(Expression &sum, Expression term)
{
  sum = sum == 0 ? std::move(term) : Expression::apply("+", std::move(sum), std::move(term));
}

Products::iterator with_time(Products &products, const Expression &time)
{
  return std::find_if(products.begin(), products.end(),
                      [&](const Product &product) { return product.time == time; });
}

/// Adds `more` to the sum, unless that would then have too many products.
bool merge(Products &sum, Products more)
{
  std::erase_if(more, [](const Product &product) { return product.space == 0; });
  const auto is_new = [&](const Product &p) { return with_time(sum, p.time) == sum.end(); };
  if (sum.size() + std::count_if(more.begin(), more.end(), is_new) > max_products)
    return false;
  for (Product &product : more)
    if (is_new(product))
      sum.push_back(std::move(product));
    else
      add(with_time(sum, product.time)->space, std::move(product.space));
  return true;
}

/// Applies an operation to the factors in space, and to those in time, of each pair of products.
std::optional<Products> paired(std::string_view operation, const Products &a, const Products &b)
{
  Products pairs;
  for (const Product &p : a)
    for (const Product &q : b)
      if (!merge(pairs, {{Expression::apply(operation, p.space, q.space),
                          Expression::apply(operation, p.time, q.time)}}))
        return std::nullopt;
  return pairs;
}

std::optional<Factors> factorise(Expression g, unsigned depth)
{
  const std::string_view operation = g.operation();
  if (!g.uses(var::t, var::u))
    return Factors{.space = g};
  if ((operation != "*" && operation != "/") || depth > max_depth) {
    if (g.uses(var::x, var::z) || (g.uses(var::t) && g.uses(var::u)))
      return std::nullopt;
    return g.uses(var::t) ? Factors{.time = g} : Factors{.solution = g};
  }
  std::vector<Expression> factors = std::move(g).arguments();
  const auto a = factorise(std::move(factors[0]), depth + 1);
  const auto b = factorise(std::move(factors[1]), depth + 1);
  if (!a || !b)
    return std::nullopt;
  return Factors{Expression::apply(operation, a->space, b->space),
                 Expression::apply(operation, a->time, b->time),
                 Expression::apply(operation, a->solution, b->solution)};
}

std::optional<Products> as_products(const Expression &g, unsigned depth)
{
  if (!g.uses(var::t))
    return Products{{g, 1}};
  if (!g.uses(var::x, var::z)) { // so that 2*sin(t) and -sin(t) share their factor in time
    const Factors factors = factorise(g, depth).value();
    return Products{{factors.space, factors.time}};
  }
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
  if (operation == "-")
    for (Product &product : parts[1])
      product.space = Expression::apply("*", std::move(product.space), -1);
  if (operation == "+" || operation == "-")
    return merge(parts[0], parts[1]) ? std::optional(parts[0]) : std::nullopt;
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

/// A product, as its factors in x alone and the others.
std::array<Expression, 2> profile_and_rest(const Expression &g, unsigned depth)
{
  if (g.uses(var::x, var::z) && !g.uses(var::t, var::last_species))
    return {g, 1};
  if (g.operation() != "*" || depth > max_depth)
    return {1, g};
  const std::vector<Expression> factors = g.arguments();
  const auto a = profile_and_rest(factors[0], depth + 1);
  const auto b = profile_and_rest(factors[1], depth + 1);
  return {Expression::apply("*", a[0], b[0]), Expression::apply("*", a[1], b[1])};
}

DataAndRate peeled(const Expression &g, unsigned depth)
{
  if (!g.uses(var::x, var::z) || depth > max_depth)
    return {0, g};
  if (!g.uses(var::u, var::last_species))
    return {g, 0};
  const std::string_view operation = g.operation();
  if (operation != "+" && operation != "-") {
    const auto [profile, rest] = profile_and_rest(g, 0);
    return {0, Expression::apply("*", profile, rest)};
  }
  const std::vector<Expression> terms = g.arguments();
  const DataAndRate a = peeled(terms[0], depth + 1);
  const DataAndRate b = peeled(terms[1], depth + 1);
  return {Expression::apply(operation, a.data, b.data),
          Expression::apply(operation, a.rate, b.rate)};
}

} // namespace

DataAndRate data_and_rate(const Expression &g)
{
  return g.uses(var::u, var::last_species) ? peeled(g, 0) : DataAndRate{g, 0};
}

std::optional<Factors> factors_of(const Expression &g)
{
  return factorise(g, 0);
}

Separation separate(const Expression &g)
{
  Separation separation;
  std::vector<std::pair<double, Expression>> pending{{1, g}}; // terms with their signs
  while (!pending.empty()) {
    auto [sign, term] = std::move(pending.back());
    pending.pop_back();
    const std::string_view operation = term.operation();
    if ((operation == "+" || operation == "-") && term.uses(var::t, var::u)) {
      auto arguments = std::move(term).arguments();
      pending.emplace_back(operation == "+" ? sign : -sign, std::move(arguments[1]));
      pending.emplace_back(sign, std::move(arguments[0]));
      continue;
    }
    term = Expression::apply("*", std::move(term), sign);
    if (term.uses(var::u))
      add(separation.reaction, std::move(term));
    else if (auto products = as_products(term, 0);
             !products || !merge(separation.products, std::move(*products)))
      add(separation.mixed, std::move(term));
  }
  return separation;
}

} // namespace mrock
