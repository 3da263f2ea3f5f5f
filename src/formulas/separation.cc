#include "formulas/separation.h"

#include <algorithm>

namespace mrock {

namespace {

/// Bounds the recursion, each level of which copies its part of the formula.
constexpr unsigned max_depth = 50;

bool uses_place(const Expression &g)
{
  return g.uses(var::x, var::z);
}
bool uses_solution(const Expression &g)
{
  return g.uses(var::u, var::last_species);
}

Expression times(Expression a, Expression b)
{
  return Expression::apply("*", std::move(a), std::move(b));
}

void add(Expression &sum, std::string_view sign, Expression term)
{
  if (sum == 0)
    sum = sign == "+" ? std::move(term) : times(std::move(term), -1);
  else
    sum = Expression::apply(sign, std::move(sum), std::move(term));
}

struct Summand {
  std::string_view sign;
  Expression term;
};

/// Those of a + b - c ..., from the left. There may be thousands, so this does not recurse.
std::vector<Summand> summands_of(Expression g)
{
  std::vector<Summand> summands;
  while (g.operation() == "+" || g.operation() == "-") {
    const std::string_view sign = g.operation();
    std::vector<Expression> arguments = std::move(g).arguments();
    summands.push_back({sign, std::move(arguments[1])});
    g = std::move(arguments[0]);
  }
  summands.push_back({"+", std::move(g)});
  std::ranges::reverse(summands);
  return summands;
}

/// g as a product, whose profile gathers the factors that are wanted.
Product gather_factors(const Expression &g, bool (*is_wanted)(const Expression &),
                       unsigned depth = 0)
{
  if (is_wanted(g))
    return {g, 1};
  const std::string_view operation = g.operation();
  const bool is_multiplicative =
      operation == "*" || operation == "/" || operation == "&&" || operation.starts_with('^');
  if (!is_multiplicative || depth > max_depth)
    return {1, g};
  std::vector<Expression> wanted;
  std::vector<Expression> others;
  for (const Expression &argument : g.arguments()) {
    auto [own, rest] = gather_factors(argument, is_wanted, depth + 1);
    wanted.push_back(std::move(own));
    others.push_back(std::move(rest));
  }
  if (std::ranges::all_of(wanted, [](const Expression &own) { return own == 1; }))
    return {1, g};
  return {Expression::apply(operation, std::move(wanted)),
          Expression::apply(operation, std::move(others))};
}

/// g as one product, with as much of x as possible in the profile, and as little of t.
Product as_product(const Expression &g)
{
  if (!uses_place(g))
    return {1, g};
  const Product at_rest = gather_factors(g, [](const Expression &part) {
    return uses_place(part) && !part.uses(var::t, var::last_species);
  });
  const Product moving = gather_factors(at_rest.factor, [](const Expression &part) {
    return uses_place(part) && !uses_solution(part);
  });
  return {times(at_rest.profile, moving.profile), moving.factor};
}

/// Moves the factors in x of a formula inwards, until they meet in one profile for each term.
class Separator {
public:
  /// Returns `weight` times g, in the variables of the profiles that it adds to the products.
  Expression spread(const Expression &g, const Expression &weight, unsigned depth = 0)
  {
    std::optional<Expression> result;
    if (uses_place(g) && g.uses(var::t, var::last_species) && depth < max_depth)
      result = spread_operation(g, weight, depth + 1);
    if (result)
      return *result;
    const auto [profile, factor] = as_product(g);
    if (factor == 0)
      return 0;
    products.push_back({times(weight, profile), factor});
    if (products.back().profile == 1)
      return factor;
    return times(Expression::variable(first_profile + products.size() - 1), factor);
  }

  Expression spread_summand(std::string_view sign, const Expression &g, const Expression &weight,
                            unsigned depth)
  {
    const std::size_t first = products.size();
    Expression result = spread(g, weight, depth);
    if (sign == "-")
      change_factors(first, [](Expression factor) { return times(std::move(factor), -1); });
    return result;
  }

  std::vector<Product> products;

private:
  template <typename Change>
  void change_factors(std::size_t first, const Change &change)
  {
    for (Product &product : std::span(products).subspan(first))
      product.factor = change(std::move(product.factor));
  }

  /// Spreads g, and applies to the result something that is linear and free of x.
  template <typename Change>
  Expression spread_within(const Expression &g, const Expression &weight, unsigned depth,
                           const Change &change)
  {
    const std::size_t first = products.size();
    Expression result = change(spread(g, weight, depth));
    change_factors(first, change);
    return result;
  }

  /// Whether a factor of g can be taken out of the rest. One that moves would make all of that
  /// move.
  static bool is_separated(const Product &factor, const Expression &g)
  {
    return !uses_place(factor.factor) && (!factor.profile.uses(var::t) || uses_solution(g));
  }

  std::optional<Expression> spread_operation(const Expression &g, const Expression &weight,
                                             unsigned depth)
  {
    const std::string_view operation = g.operation();
    const std::vector<Expression> arguments = g.arguments();
    if (operation == "+" || operation == "-") {
      Expression sum = spread(arguments[0], weight, depth);
      add(sum, operation, spread_summand(operation, arguments[1], weight, depth));
      return sum;
    }
    if (operation == "if")
      return spread_choice(g, arguments, weight, depth);
    if (operation != "*" && operation != "/")
      return std::nullopt;
    for (const int k : {1, 0})
      if (const Product outer = as_product(arguments[k]);
          is_separated(outer, g) && (k == 1 || operation == "*"))
        return spread_within(arguments[1 - k], Expression::apply(operation, weight, outer.profile),
                             depth, [&](Expression inner) {
                               return Expression::apply(operation, std::move(inner), outer.factor);
                             });
    return operation == "*" ? multiply_out(arguments, weight, depth) : std::nullopt;
  }

  std::optional<Expression> multiply_out(const std::vector<Expression> &factors,
                                         const Expression &weight, unsigned depth)
  {
    for (const int k : {0, 1})
      if (const std::string_view sign = factors[k].operation();
          (sign == "+" || sign == "-") && expansions_left_ > 0) {
        --expansions_left_;
        const std::vector<Expression> terms = factors[k].arguments();
        return spread(Expression::apply(sign, times(terms[0], factors[1 - k]),
                                        times(terms[1], factors[1 - k])),
                      weight, depth);
      }
    return std::nullopt;
  }

  // The condition holds where its profile is not zero, while its factor is not.
  std::optional<Expression> spread_choice(const Expression &g,
                                          const std::vector<Expression> &arguments,
                                          const Expression &weight, unsigned depth)
  {
    const Product condition = as_product(arguments[0]);
    const bool has_both = condition.profile != 1 && condition.factor != 1 && arguments[2] != 0;
    if (!is_separated(condition, g) || (has_both && expansions_left_-- <= 0))
      return std::nullopt;
    const auto only_if = [](const Expression &holds, bool is_so, const Expression &value) {
      return Expression::apply("if", {holds, is_so ? value : 0, is_so ? 0 : value});
    };
    const auto branch = [&](int k, bool is_there, std::optional<bool> is_then) {
      const std::size_t first = products.size();
      const Expression own_weight =
          condition.profile == 1 ? weight : only_if(condition.profile, is_there, weight);
      Expression result =
          spread_within(arguments[k], own_weight, depth, [&](const Expression &inner) {
            return is_then && condition.factor != 1 ? only_if(condition.factor, *is_then, inner)
                                                    : inner;
          });
      // A branch need not be finite where it does not hold.
      if (condition.profile != 1 && products.size() == first + 1)
        result = only_if(Expression::variable(first_profile + first), true, result);
      return result;
    };
    Expression sum = branch(1, true, true);
    if (condition.factor != 1 && arguments[2] != 0)
      add(sum, "+", branch(2, true, false));
    if (condition.profile != 1 && arguments[2] != 0)
      add(sum, "+", branch(2, false, std::nullopt));
    return sum;
  }

  int expansions_left_ = 7; ///< each repeats a part of the formula
};

/// Adds the products to those with the same factors in time, unless there would then be too many.
bool merge(std::vector<Product> &sum, const std::vector<Product> &products)
{
  // Each costs a vector in every stage. Beyond this many, a parabola is cheaper.
  constexpr std::size_t most = 6;
  std::vector<Product> terms;
  std::vector<Expression> new_times;
  for (const Product &product : products) { // so that 2*sin(t) and -sin(t) share their factor
    const auto [number, time] =
        gather_factors(product.factor, [](const Expression &part) { return part.is_constant(); });
    terms.push_back({times(product.profile, number), time});
    if (std::ranges::count(sum, time, &Product::factor) + std::ranges::count(new_times, time) == 0)
      new_times.push_back(time);
  }
  if (sum.size() + new_times.size() > most)
    return false;
  for (Product &term : terms)
    if (const auto same = std::ranges::find(sum, term.factor, &Product::factor); same != sum.end())
      add(same->profile, "+", std::move(term.profile));
    else
      sum.push_back(std::move(term));
  return true;
}

} // namespace

Separation separate(const Expression &g)
{
  Separator separator;
  Expression sum;
  const bool is_mixed = uses_place(g) && g.uses(var::t, var::last_species);
  for (const auto &[sign, term] : is_mixed ? summands_of(g) : std::vector<Summand>{{"+", g}})
    add(sum, sign, separator.spread_summand(sign, term, 1, 0));
  return {std::move(separator.products), std::move(sum)};
}

DataAndRate data_and_rate(const Expression &g)
{
  if (!uses_solution(g))
    return {g, 0};
  if (!uses_place(g))
    return {0, g};
  DataAndRate parts;
  for (auto &[sign, term] : summands_of(g)) {
    Expression &sum = uses_place(term) && !uses_solution(term) ? parts.data : parts.rate;
    add(sum, sign, std::move(term));
  }
  return parts;
}

DataParts parts_of_data(const Expression &g)
{
  DataParts parts;
  for (auto &[sign, term] : g.uses(var::t) ? summands_of(g) : std::vector<Summand>{{"+", g}}) {
    Separator separator;
    separator.spread_summand(sign, term, 1, 0);
    const auto moves = [](const Product &product) { return product.profile.uses(var::t); };
    if (std::ranges::any_of(separator.products, moves) || !merge(parts.at_rest, separator.products))
      add(parts.moving, sign, std::move(term));
  }
  return parts;
}

std::optional<Factors> factors_of(const Expression &g)
{
  const auto [space, rest] = gather_factors(
      g, [](const Expression &part) { return !part.uses(var::t, var::last_species); });
  const auto [time, solution] = gather_factors(
      rest, [](const Expression &part) { return !uses_place(part) && !uses_solution(part); });
  if (solution.uses(var::x, var::t) || solution.uses(var::first_species, var::last_species))
    return std::nullopt;
  return Factors{space, time, solution};
}

} // namespace mrock
