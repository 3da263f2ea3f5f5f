#pragma once

#include "formulas/expression.h"

#include <map>
#include <optional>
#include <stdexcept>
#include <string>

namespace mrock {

/// The names that an expression may use, beside pi and the functions.
struct Symbols {
  std::vector<std::string> variables; ///< numbered in this order
  std::map<std::string, double> constants;
  std::map<std::string, SharedOperation> tables = {};
  std::map<std::string, Expression> formulas = {};
  std::map<std::string, std::string> withheld = {}; ///< why each of these functions does not exist
  bool has_gradients = false;                       ///< of its variables from var::u on
};

/// Says what is wrong with an expression. The caller knows where it stands.
class SyntaxError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Reads muParser's syntax, with deal.II's additions and `**`. It refuses what muParser would
/// misread in silence: 0,5 as 5, 1<x<2 as true and x=5 as 5. Throws SyntaxError.
///
/// random() needs a `seed`, and takes the first three variables as the position.
Expression parse_expression(std::string_view text, const Symbols &symbols,
                            std::optional<double> seed = {});

/// The names in a text that are neither symbols nor built in. Throws SyntaxError.
std::vector<std::string> unknown_names(std::string_view text, const Symbols &symbols);

/// Throws SyntaxError unless `name` is well formed, and neither a function nor one of the symbols.
void check_new_name(const std::string &name, const Symbols &symbols);

} // namespace mrock
