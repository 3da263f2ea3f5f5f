#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace mrock {

/// A well-formed expression. Its names and the arities of its functions are still to be checked.
struct ScreenedExpression {
  std::string text;                ///< in muParser's spelling
  std::set<std::string> names;     ///< of variables and constants
  std::set<std::string> functions; ///< the names before a bracket
  std::vector<std::string> draws;  ///< the names that stand for the calls of random()

  /// The function and the argument of each call of a gradient, by the name that stands for it.
  std::map<std::string, std::pair<std::string, std::string>> gradients;
};

/// Checks the order of the tokens, because muParser misreads some mistakes in silence, and explains
/// others by their offset alone. Throws SyntaxError.
/// The `gradients` are functions whose argument is the name of an unknown.
ScreenedExpression screen_expression(std::string_view text,
                                     const std::set<std::string> &gradients = {});

bool is_name_character(unsigned char c);

} // namespace mrock
