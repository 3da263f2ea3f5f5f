#pragma once

#include "formulas/expression.h"

#include <optional>

namespace mrock {

/// space(x) times time(t).
struct Product {
  Expression space;
  Expression time;
};

/// A formula g(x, t, u), as a sum of terms that differ in what it costs to follow them in time.
struct Separation {
  std::vector<Product> products; ///< with distinct factors in time
  Expression mixed;              ///< the other terms in x and t
  Expression reaction;           ///< the terms in u
};

Separation separate(const Expression &g);

/// A source of a species, as the terms that are data in x, plus the rest. No sum is reordered, as
/// that would round the large terms of a fast reaction differently in each species.
struct DataAndRate {
  Expression data;
  Expression rate; ///< with the factors in x alone of each product side by side
};
DataAndRate data_and_rate(const Expression &g);

/// space(x) times time(t) times solution(u). Numbers go to the first.
struct Factors {
  Expression space = 1;
  Expression time = 1;
  Expression solution = 1;
};

/// Nothing, if the formula is not written as such a product.
std::optional<Factors> factors_of(const Expression &g);

} // namespace mrock
