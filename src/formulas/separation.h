#pragma once

#include "base/limits.h"
#include "formulas/formula.h"
#include <optional>

namespace mrock {

/// Takes a formula apart into what depends on the position and what does not. The first is lumped
/// to the vertices once, and keeps its integral. Only the second is evaluated in each stage.

struct Product {
  Expression profile; ///< in x, and in t only where that cannot be separated from x
  Expression factor; ///< in t and the solution, and in x only where that cannot be separated from u
};

/// The variable that stands for the profile of the first product.
inline constexpr unsigned first_profile = var::first_species + limits::species;

struct Separation {
  std::vector<Product> products; ///< whose sum is the formula

  /// The formula itself, as a linear function of the profiles. Its sums keep their order, so the
  /// large terms of a fast reaction are rounded alike in each species that it stands in.
  Expression in_profiles;
};

Separation separate(const Expression &g);

/// A source, as the sum of its terms in x that do not use the solution, plus the rest. Without any
/// term in the solution, all of it is data.
struct DataAndRate {
  Expression data, rate;
};

DataAndRate data_and_rate(const Expression &g);

/// Data g(x, t), by what it costs to follow them in time.
struct DataParts {
  std::vector<Product> at_rest; ///< f(x) g(t), with few and distinct g
  Expression moving;            ///< the rest
};

DataParts parts_of_data(const Expression &g);

/// space(x) times time(t) times solution(u). Numbers go to the first.
struct Factors {
  Expression space = 1;
  Expression time = 1;
  Expression solution = 1;
};

/// Nothing, if the formula is not written as such a product. The factors may have any signs.
std::optional<Factors> factors_of(const Expression &g);

} // namespace mrock
